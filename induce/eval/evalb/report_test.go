package evalb

import (
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func report(t *testing.T, params, gold, test string) (out, messages string, err error) {
	t.Helper()
	p := Defaults()
	if _, err := p.Read(File{"p.prm", params}); err != nil {
		t.Fatal(err)
	}
	var outText, messageText strings.Builder
	err = Report(t.Context(), &outText, &messageText, p, File{"gold", gold}, File{"test", test})
	return outText.String(), messageText.String(), err
}

func sampleFile(t *testing.T, name string) string {
	t.Helper()
	folder := os.Getenv("BRACKETDB_DATA")
	if folder == "" {
		t.Skip("set BRACKETDB_DATA to a folder that holds EVALB's samples to run this")
	}
	text, err := os.ReadFile(filepath.Join(folder, "evalb", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestEvalbsOwnSample(t *testing.T) {
	got, _, err := report(t, sampleFile(t, "sample.prm"), sampleFile(t, "sample.gld"), sampleFile(t, "sample.tst"))
	if err != nil || got != sampleFile(t, "sample.out") {
		t.Errorf("got %v and\n%s", err, got)
	}
}

func TestCollinsIsTheFileOfThatName(t *testing.T) {
	p := Defaults()
	if _, err := p.Read(File{Text: sampleFile(t, "COLLINS.prm")}); err != nil || !reflect.DeepEqual(p, Collins()) {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestSentenceLines(t *testing.T) {
	const (
		gold   = "(S (NP (N cats) (POS ')) (VP (V nap)))"
		quoted = "(S (NP (N cats) ('' ')) (VP (V nap)))"
		right  = "1 3 0 100.00 100.00 3 3 3 0 3 3 100.00"
		failed = "1 3 1 0.00 0.00 0 0 0 0 0 0 0.00"
	)
	for name, c := range map[string]struct{ params, test, want, message string }{
		"function tags":   {"", "(S=2 (NP-SBJ (N cats) (POS ')) (VP (V nap)))", right, ""},
		"odd spaces":      {"", "\u00a0(S\t(NP (N cats )\u00a0(POS '))(VP (V nap)))", right, ""},
		"wrapper counts":  {"", "( " + gold + ")", "1 3 0 100.00 75.00 3 3 4 0 3 3 100.00", ""},
		"wrapper deleted": {"DELETE_LABEL TOP", "(TOP " + gold + ")", right, ""},
		"empty element":   {"DELETE_LABEL E", "(S (X (E *)) (NP (N cats) (POS ')) (VP (V nap)))", right, ""},
		"crossing":        {"", "(S (N cats) (VP (POS ') (V nap)))", "1 3 0 33.33 50.00 1 3 2 1 3 3 100.00", ""},
		"unlabelled":      {"LABELED 0", "(X (X (N cats) (POS ')) (X (X (V nap))))", "1 3 0 100.00 75.00 3 3 4 0 3 3 100.00", ""},
		"equivalents":     {"EQ_LABEL Z VP\nEQ_LABEL V W\nEQ_WORD Cats cats", "(S (NP (N Cats) (POS ')) (Z (W nap)))", right, ""},
		"not transitive":  {"EQ_LABEL VP Y\nEQ_LABEL Y Z", "(S (NP (N cats) (POS ')) (Z (V nap)))", "1 3 0 66.67 66.67 2 3 3 0 3 3 100.00", ""},
		"failed parse":    {"", "(())", "1 3 2 0.00 0.00 0 0 0 0 0 0 0.00", ""},
		"quote dropped":   {"DELETE_LABEL ''", quoted, failed, "1 : Length unmatch (3|2)"},
		"quote restored":  {"DELETE_LABEL ''\nQUOTE_LABEL ''\nQUOTE_LABEL POS", quoted, "1 3 0 100.00 100.00 3 3 3 0 3 2 66.67", ""},
		"other word":      {"", "(S (N \x1b[m) (POS ') (V nap))", failed, `1 : Words unmatch (cats|"\x1b[m")`},
		"unclosed":        {"", "(S " + gold, failed, "1 : " + errUnclosed.Error()},
		"unopened":        {"", gold + ")", failed, "1 : " + errUnopened.Error()},
		"untagged":        {"", "(S cats ' nap)", failed, "1 : " + errUntagged.Error()},
		"too deep":        {"", strings.Repeat("(", 20000), failed, "1 : " + errTooDeep.Error()},
	} {
		out, messages, err := report(t, c.params, gold, c.test)
		got := strings.Join(strings.Fields(strings.Split(out, "\n")[3]), " ")
		if err != nil || got != c.want || strings.TrimSpace(messages) != c.message {
			t.Errorf("%s: got %q, %q, %v; want %q, %q", name, got, messages, err, c.want, c.message)
		}
	}
}

func TestLineEndsDoNotMatter(t *testing.T) {
	const trees = "(S (N a))\n(S (N b))\n"
	want, _, _ := report(t, "", trees, trees)
	for _, test := range []string{"(S (N a))\r\n(S (N b))", "(S (N a))\r(S (N b))\r", trees + "\n \n"} {
		if got, _, err := report(t, "", trees, test); err != nil || got != want {
			t.Errorf("%q gives %v and\n%s", test, err, got)
		}
	}
}

func TestFilesOutOfStep(t *testing.T) {
	_, _, err := report(t, "", "(S (N a))\n(S (N b))\n(S (N c))", "(S (N a))\n(S (N c))")
	if want := "gold has 3 lines and test has 2; they first differ at line 2"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestTooManyErrors(t *testing.T) {
	for lines, stops := range map[int]bool{3: false, 4: true} {
		out, _, err := report(t, "MAX_ERROR 2", strings.Repeat("(N a)\n", lines), strings.Repeat("(N b)\n", lines))
		if (err != nil) != stops || strings.Contains(out, "Summary") == stops {
			t.Errorf("%d errors give %v and\n%s", lines, err, out)
		}
	}
}

func TestDebugNamesEachFault(t *testing.T) {
	out, _, _ := report(t, "DEBUG 2", "(S (NP-1 (D a) (N b)) (V c))", "(X (D a) (VP (N b) (V c)))")
	for _, want := range []string{
		"  LABEL[0-2]:  (NP-1 (D a) (N b)) (V c)\n", "  BRACKET[0-1]:  (D a) (N b)\n",
		"  EXTRA[1-2]:  (N b) (V c)\n", "  CROSSING[0-1]:  (D a) (N b)\n",
		"  1 : 0 :   0    2  NP            1 : 0 :   1    3  VP    \n",
	} {
		if !strings.Contains(out, want) {
			t.Errorf("no %q in\n%s", want, out)
		}
	}
}

func TestParameterFiles(t *testing.T) {
	p := Defaults()
	warnings, err := p.Read(File{"p", "My settings\r\n # note\r\n\tCUTOFF_LEN\u00a070 words\r\nEQ_LABEL A\r\nDELETE_LABEL #"})
	if err != nil || len(warnings) != 2 || !strings.HasPrefix(warnings[1], "p, line 4:") || p.Cutoff != 70 || !p.deleted.has("#") {
		t.Errorf("got %+v, %q, %v", p, warnings, err)
	}
	for text, want := range map[string]string{
		"\nLABELED yes":                       `p, line 2: LABELED needs a whole number, not "yes"`,
		strings.Repeat("EQ_WORD a b\n", 1001): "p, line 1001: EQ_WORD comes more often than the limit of 1000 times",
	} {
		if _, err := Defaults().Read(File{"p", text}); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzReport(f *testing.F) {
	f.Add("DEBUG 2\nDELETE_LABEL Q\nQUOTE_LABEL Q\nQUOTE_LABEL P\nEQ_LABEL A B", "(S (A (P ') (Q \")) (N b))\n( (N c))", "(S (Q ') (B (P \") (N b)))\n(())")
	f.Add("LABELED 0\r\nMAX_ERROR 0", "(S (A ) (B))", "(S a b))\n(")
	f.Fuzz(func(t *testing.T, params, gold, test string) {
		p := Defaults()
		if _, err := p.Read(File{Text: params}); err != nil {
			return
		}
		_ = Report(t.Context(), io.Discard, io.Discard, p, File{Text: gold}, File{Text: test})
		r := &reporter{Aligner: Aligner{Params: p}}
		for _, line := range (File{Text: gold}).lines() {
			if res, _ := r.score(line, line); res.matched != res.gold || res.crossing != 0 || res.tags != res.words {
				t.Errorf("%q against itself gives %+v", line, res)
			}
		}
	})
}

func BenchmarkReport(b *testing.B) {
	const clause = "(S (NP-SBJ (DT The) (JJ old) (NN ferry)) (VP (VBD left) (PP (IN at) (NP (NN dawn)))) (, ,))"
	file := File{Text: strings.Repeat("(TOP "+strings.Repeat(clause+" ", 4)+")\n", 30_000)}
	for b.Loop() {
		if err := Report(b.Context(), io.Discard, io.Discard, Collins(), file, file); err != nil {
			b.Fatal(err)
		}
	}
}
