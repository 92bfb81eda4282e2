package main

import (
	"bufio"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// awkwardLines would each mislead a reader that guesses from the start of its input.
const awkwardLines = "# a comment\n\n \t\nBZh91AY x\n(S (NP a) b)\n{\"words\": 1}\n\uFEFFthe boat\r\nthe\rboat\nthe/DT boat/NN\ncafe\u0301\u00a0noir\n\x1a\n1\tthe\t_\n"

func TestParseLearnsWithEveryMethod(t *testing.T) {
	enterFolder(t, 60)
	succeed(t, "", "query", "test.db", "EXPORT c TO 'plain.txt' WITH format = 'lines'; EXPORT c TO 'tagged.txt' WITH format = 'tagged'")
	for _, name := range treeMethods() {
		if got := succeed(t, "", "parse", "--method", name, "plain.txt"); strings.Count(got, "\n(") != 59 {
			t.Errorf("%s: %s", name, got)
		}
	}
	for file, induces := range map[string]bool{"plain.txt": true, "tagged.txt": false} {
		if got := invoke(t, "", "parse", "--method", "separator", file); strings.Contains(got.stderr, "word classes") != induces {
			t.Errorf("%s: %s", file, got.stderr)
		}
	}
	// The command gives what the statements give.
	succeed(t, "", "query", "test.db", "IMPORT 'plain.txt' INTO p; INDUCE p.back USING ccl WITH direction = 'reversed'")
	want := succeed(t, "", "query", "test.db", "EXPORT p.back TO '-'")
	if got := succeed(t, "", "parse", "--with", "direction=reversed", "--with", "format=lines", "plain.txt"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if got := succeed(t, "", "parse", "--model", "test.db:p.back", "plain.txt"); got != want {
		t.Errorf("with the model, got\n%swant\n%s", got, want)
	}
}

func TestParseTakesTextFromAnywhere(t *testing.T) {
	t.Chdir(t.TempDir())
	saveFile(t, "a b", "in a file\n")
	got := succeed(t, "on standard input\n", "parse", "--method", "right", "Is it text? It is.", "a b", "-", "it/PRP is/VBZ")
	if want := "(X Is (X it text) ?)\n(X It is .)\n(X in (X a file))\n(X on (X standard input))\n(X (PRP it) (VBZ is))\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestFilterGivesALineForEachLine(t *testing.T) {
	enterFolder(t, 100)
	succeed(t, "", "query", "test.db", "INDUCE c.right USING right; INDUCE c.sep USING separator")
	want := []string{
		"(X # a comment)", "", "", "(X BZh91AY x)", "(X -LRB-S (X -LRB-NP (X a-RRB- b-RRB-)))", "(X {\"words\": 1})", "(X the boat)", "(X the boat)",
		"(X the/DT boat/NN)", "(X café noir)", "(X \x1a)", "(X 1 the _)", "(X no end)", "",
	}
	if got := strings.Split(succeed(t, awkwardLines+"no end", "parse", "--model", "test.db:c.right"), "\n"); !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
	for _, bad := range []string{"# no tags", "// no tags", "the/DT boat", "\xff/NN", "\x00/NN", strings.Repeat("x", 40_000) + "/NN"} {
		text, tree := "the/DT boat/NN\n"+bad+"\nthe/DT boat/NN\n", "(X (DT the) (NN boat))\n"
		if got := invoke(t, text, "parse", "--model", "test.db:c.sep"); got.status != 1 || got.stdout != tree || !strings.Contains(got.stderr, "stdin, line 2") {
			t.Errorf("%.20q: %+v", bad, got)
		}
		got := invoke(t, text, "parse", "--model", "test.db:c.sep", "--with", "skip_bad=true")
		if got.status != 0 || got.stdout != tree+"\n"+tree || !strings.Contains(got.stderr, "1 malformed line") {
			t.Errorf("skipping %.20q: %+v", bad, got)
		}
	}
	if got := succeed(t, "caf\xe9 noir\n", "parse", "--model", "test.db:c.right", "--with", "encoding=latin1"); got != "(X café noir)\n" {
		t.Errorf("in Latin-1: %q", got)
	}
	if got := invoke(t, "", "parse", "--model", "test.db:c.right", "--with", "encoding=utf-16le"); got.status != 1 {
		t.Errorf("in UTF-16: %+v", got)
	}
}

func TestFilterAnswersEachLineAsItComes(t *testing.T) {
	enterFolder(t, 10)
	succeed(t, "", "query", "test.db", "INDUCE c.right USING right")
	stdin, feed := io.Pipe()
	answers, stdout := io.Pipe()
	go func() {
		run(t.Context(), []string{"parse", "--model", "test.db:c.right"}, stdin, stdout, io.Discard)
		stdout.Close()
	}()
	trees := bufio.NewScanner(answers)
	for _, line := range []string{"a b", "c d"} {
		if _, err := io.WriteString(feed, line+"\n"); err != nil || !trees.Scan() || trees.Text() != "(X "+line+")" {
			t.Fatalf("%s: got %q, %v", line, trees.Text(), err)
		}
	}
	if feed.Close(); trees.Scan() {
		t.Errorf("one more line: %q", trees.Text())
	}
}

// shardable returns lines for the model c.ccl, and their trees from one process.
func shardable(t *testing.T) (text, trees string) {
	t.Helper()
	enterFolder(t, 400)
	succeed(t, "", "query", "test.db", "INDUCE c.ccl USING ccl WHERE sentence <= 200")
	lines := succeed(t, "", "query", "test.db", "EXPORT c TO '-'")
	text = lines + awkwardLines + lines
	return text, succeed(t, text, "parse", "--model", "test.db:c.ccl")
}

func TestShardsGiveTheSameBytes(t *testing.T) {
	text, want := shardable(t)
	lines := slices.Collect(strings.Lines(text))
	// Each awkward line comes to start a shard.
	shards := slices.Concat([]string{strings.Join(lines[:400], "")}, lines[400:420], []string{strings.Join(lines[420:], "")})
	got := ""
	for _, shard := range shards {
		got += succeed(t, shard, "parse", "--model", "test.db:c.ccl")
	}
	if got != want || strings.Count(got, "\n") != len(lines) {
		t.Error("the shards' trees differ from those of the whole")
	}
}

func TestGNUParallelGivesTheSameBytes(t *testing.T) {
	if version, _ := exec.Command("parallel", "--version").Output(); !strings.HasPrefix(string(version), "GNU") {
		t.Skip("GNU parallel is not installed")
	}
	text, want := shardable(t)
	filter := program(t, "parse", "--model", "test.db:c.ccl")
	cmd := exec.Command("parallel", append([]string{"--pipe", "--keep-order", "--quote", "--jobs", "4", "--block", "5k"}, filter.Args...)...)
	cmd.Env, cmd.Stdin = append(filter.Env, "PARALLEL_HOME="+t.TempDir()), strings.NewReader(text)
	if got, err := cmd.Output(); err != nil || string(got) != want {
		t.Errorf("the trees differ from those of one process: %v", err)
	}
}

func TestParseGivesAMethodTheLayerThatINDUCEWould(t *testing.T) {
	enterFolder(t, 60)
	succeed(t, "", "query", "test.db", `EXPORT c TO 'tagged.txt' WITH format = 'tagged'; INDUCE LAYER c.class USING classes;
		INDUCE c.word USING abl; INDUCE c.tags USING abl WITH layer = 'tag'; INDUCE c.classes USING abl WITH layer = 'class';
		INDUCE c.sep USING separator WITH layer = 'class'; INDUCE c.mean USING average FROM c.sep`)
	for treebank, flags := range map[string]string{
		"word": "--method abl", "tags": "--method abl --with layer=tag", "classes": "--method abl --with layer=class",
		"mean": "--method average --from separator --with layer=class",
	} {
		want := succeed(t, "", "query", "test.db", "EXPORT c."+treebank+" TO '-'")
		if got := succeed(t, "", strings.Fields("parse tagged.txt "+flags)...); got != want {
			t.Errorf("with %s, got\n%.300s\nwant\n%.300s", flags, got, want)
		}
	}
}

func TestParseWithAModelReadsProseFromStandardInput(t *testing.T) {
	enterFolder(t, 10)
	succeed(t, "", "query", "test.db", "INDUCE c.right USING right")
	if got := succeed(t, "It is\nprose. Is it?", "parse", "--model", "test.db:c.right", "--with", "format=text"); got != "(X It (X is prose) .)\n(X Is it ?)\n" {
		t.Error(got)
	}
}
