package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestStatusesAndMessages(t *testing.T) {
	enterFolder(t, 20)
	saveFile(t, "late.bql", "DROP c;\nCOUNT IN c;")
	saveFile(t, "words.txt", "not a database\n")
	for _, test := range []struct {
		args    []string
		status  int
		message string
	}{
		{[]string{"query", "test.db", "ASSERT count = 20 FOR COUNT '.' IN c"}, 0, ""},
		{[]string{"query", "test.db", "-- a comment\nSHOW CORPORA"}, 0, ""},
		{[]string{"query", "test.db", "ASSERT count = 1 FOR COUNT '.' IN c"}, 3, "count = 20"},
		{[]string{"query", "test.db", "-f", "late.bql"}, 1, "late.bql, line 2"},
		{[]string{"query", "test.db", "-f", "missing.bql"}, 1, "missing.bql"},
		{[]string{"query", "test.db", "DROP c", "--read-only"}, 1, "reading only"},
		{[]string{"query", "test.db", "IMPORT '\x1b[2J\u202e' INTO c"}, 1, `\x1b[2J\u202e`},
		{[]string{"query", "missing.db", "SHOW CORPORA"}, 1, "missing.db"},
		{[]string{"check", "words.txt"}, 1, "not a bracketdb database"},
		{[]string{"check", "test.db", "--wait", "0"}, 0, ""},
		{[]string{"compact", "test.db", "--wait", "2m"}, 0, ""},
		{[]string{"query", "test.db", "COUNT '.' IN c"}, 0, ""},
		{[]string{"quer"}, 2, "  query"},
		{[]string{"query"}, 2, "usage: bracketdb query FILE.db"},
		{[]string{"query", "test.db", "HELP", "-f", "late.bql"}, 2, "not both"},
		{[]string{"query", "test.db", "DROP c", "--format", "xml"}, 2, "jsonl"},
		{[]string{"query", "test.db", "HELP", "--param", "x"}, 2, "name=value"},
		{[]string{"query", "test.db", "HELP", "--wait", "soon"}, 2, "30s"},
		{[]string{"parse", "--model", "test.db"}, 2, "FILE.db:corpus.name"},
		{[]string{"parse", "--model", "test.db:c.x", "--method", "ccl"}, 2, "not both"},
		{[]string{"parse", "--method", "classes"}, 2, "ccl"},
		{[]string{"parse", "--with", "dir=back"}, 2, "direction"},
		{[]string{"parse", "my missing file.txt"}, 1, "my missing file.txt"},
		{[]string{"demo", "--keep", "test.db"}, 1, "exists"},
	} {
		got := invoke(t, "", test.args...)
		if got.status != test.status || !strings.Contains(got.stderr, test.message) || test.message == "" && got.stderr != "" || got.status != 0 && got.stdout != "" {
			t.Errorf("%q: got %+v, want status %d and %q", test.args, got, test.status, test.message)
		}
	}
	if _, err := os.Stat("missing.db"); err == nil {
		t.Error("a statement that only reads made a database")
	}
}

func TestResultsAreSeparable(t *testing.T) {
	enterFolder(t, 20)
	const script = "NGRAMS 1 IN c HAVING ngram = '.'; ASSERT rows = 1 FOR SHOW CORPORA; NGRAMS 1 IN c HAVING ngram = '.'"
	for flags, want := range map[string]string{
		"":                          "ngram  count\n─────  ─────\n.         20\n\nngram  count\n─────  ─────\n.         20\n",
		"--format csv":              "ngram,count\n.,20\n\nngram,count\n.,20\n",
		"--format jsonl":            "{\"ngram\":\".\",\"count\":20}\n{\"ngram\":\".\",\"count\":20}\n",
		"--format jsonl --numbered": "{\"statement\":1,\"ngram\":\".\",\"count\":20}\n{\"statement\":3,\"ngram\":\".\",\"count\":20}\n",
	} {
		if got := succeed(t, script, append([]string{"query", "test.db"}, strings.Fields(flags)...)...); got != want {
			t.Errorf("%s: got\n%swant\n%s", flags, got, want)
		}
	}
}

func TestOnlyATerminalHasADefaultLimit(t *testing.T) {
	enterFolder(t, 200)
	if got := strings.Count(succeed(t, "", "query", "test.db", "FIND '.' IN c", "--format", "jsonl"), "\n"); got != 200 {
		t.Errorf("a pipe got %d rows", got)
	}
	got := invoke(t, "", "query", "test.db", "FIND '.' IN c", "--format", "jsonl", "--max-rows", "3")
	if strings.Count(got.stdout, "\n") != 3 || !strings.Contains(got.stderr, "3 of 200 rows") {
		t.Errorf("with --max-rows: %+v", got)
	}
}

func TestParametersAreNeverReadAsBQL(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "x';DROP 007 7 a=b,c\n", "query", "test.db", "IMPORT '-' INTO c WITH format = 'lines'")
	for _, word := range []string{"x';DROP", "007", "a=b,c"} {
		succeed(t, "", "query", "test.db", "ASSERT match = $w FOR FIND $w IN c WHERE tokens <= $n LIMIT $n", "--param", "w="+word, "--param", "n=10")
	}
}

func TestScriptsInAnyEncoding(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "un café да\n", "query", "test.db", "IMPORT '-' INTO c")
	const script = "-- a title\r\nASSERT count = 1 FOR\r\nCOUNT 'café' IN c"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(script)
	for text, note := range map[string]string{
		"\uFEFF" + script: "", wide: "", strings.Replace(script, "é", "e\u0301", 1): "", strings.Replace(script, "é", "\xe9", 1): "windows-1252",
	} {
		saveFile(t, "script.bql", text)
		for _, got := range []outcome{invoke(t, "", "query", "test.db", "-f", "script.bql"), invoke(t, text, "query", "test.db")} {
			if got.status != 0 || !strings.Contains(got.stderr, note) || note == "" && got.stderr != "" {
				t.Errorf("%q: %+v", text, got)
			}
		}
	}
	succeed(t, "ASSERT count = 1 FOR COUNT '\xe4\xe0' IN c", "query", "test.db", "--encoding", "windows-1251")
}

func TestDemo(t *testing.T) {
	t.Chdir(t.TempDir())
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	saveFile(t, "it's prose.txt", "Hello.\n")
	for args, wants := range map[string][]string{
		"--keep|kept.db": {"synthetic", "bql> COUNT '", "bql> INDUCE demo.ccl USING ccl;", "bql> COMPARE", "f1", "┴"},
		"it's prose.txt": {"bql> IMPORT 'it''s prose.txt' INTO demo;", "without trees", "bql> SHOW TREE 1 IN demo.ccl;"},
	} {
		got := succeed(t, "", append([]string{"demo"}, strings.Split(args, "|")...)...)
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("demo %s lacks %q:\n%s", args, want, got)
			}
		}
	}
	saveFile(t, "empty.txt", "")
	if got := invoke(t, "", "demo", "empty.txt", "--keep", "empty.db"); got.status != 1 || os.Remove("empty.db") == nil {
		t.Errorf("on an empty file the demo must fail and keep nothing: %+v", got)
	}
	succeed(t, "", "query", "kept.db", "ASSERT f1 > 60 FOR COMPARE demo.ccl TO demo.gold")
	if left, _ := filepath.Glob(filepath.Join(temporary, "bracketdb-*")); left != nil {
		t.Errorf("the demo left %s behind", left)
	}
}

func TestVersionAndShellCompletion(t *testing.T) {
	for args, want := range map[string]string{
		"--version": "bracketdb " + buildVersion(), "completion bash": "__start_bracketdb",
		"__complete query --format j": "jsonl", "__complete parse --method c": "ccl",
	} {
		if got := succeed(t, "", strings.Fields(args)...); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q: %.200s", args, want, got)
		}
	}
}

func BenchmarkScriptOfCounts(b *testing.B) {
	enterFolder(b, 5000)
	var script strings.Builder
	for i := range 200 {
		fmt.Fprintf(&script, "COUNT 'in the %s' IN c;\n", []string{"house", "market", "river"}[i%3])
	}
	for b.Loop() {
		succeed(b, script.String(), "query", "test.db")
	}
}

func TestQuerySaysHowToRunAFile(t *testing.T) {
	enterFolder(t, 1)
	saveFile(t, "my script.bql", "SHOW CORPORA")
	if got := invoke(t, "", "query", "test.db", "my script.bql"); got.status != 2 || !strings.Contains(got.stderr, "-f my script.bql") {
		t.Errorf("%+v", got)
	}
}
