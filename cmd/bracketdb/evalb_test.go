package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func runEvalb(t *testing.T, stdin string, args ...string) (stdout, stderr string, status int) {
	var out, messages strings.Builder
	status = run(t.Context(), append([]string{"evalb"}, args...), strings.NewReader(stdin), &out, &messages)
	return out.String(), messages.String(), status
}

func TestEvalbFlags(t *testing.T) {
	t.Chdir(t.TempDir())
	const tree = "(S (NP (N caf\u00e9s)) (V shut) (. .))\n"
	for name, content := range map[string]string{
		"gold":  tree,
		"saved": "\ufeff(S (NP (N cafe\u0301s)) (V shut) (. .))\r\n",
		"twice": tree + tree,
		"p.prm": "\ufeffCUTOFF_LEN 7\r\nDELETE_LABEL .\r\nLABELLED 0\r\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for args, want := range map[string]struct {
		stdout, stderr string
		status         int
	}{
		"gold saved":           {"Bracketing FMeasure       = 100.00", "", 0},
		"gold -":               {"Complete match            = 100.00", "", 0},
		"-c 9 -p p.prm gold -": {"-- len<=7 --", `p.prm, line 3: "LABELLED" is not a keyword`, 0},
		"-p p.prm -c9 gold -":  {"-- len<=9 --", "", 0},
		"-d gold gold":         {"-<1>---(wn1=  3, bn1=  2)-", "", 0},
		"twice gold":           {"=== Summary ===", "twice has 2 lines and gold has 1; they first differ at line 2", statusError},
		"gold none":            {"", "none", statusError},
		"-e many gold gold":    {"", "many", statusUsage},
		"- -":                  {"", "standard input", statusUsage},
		"gold":                 {"", "", statusUsage},
	} {
		stdout, stderr, status := runEvalb(t, tree, strings.Fields(args)...)
		if !strings.Contains(stdout, want.stdout) || !strings.Contains(stderr, want.stderr) || status != want.status {
			t.Errorf("evalb %s exits with %d, and prints %q and\n%s", args, status, stderr, stdout)
		}
	}
}

func TestEvalbAgreesWithCompare(t *testing.T) {
	folder := os.Getenv("BRACKETDB_DATA")
	if folder == "" {
		t.Skip("set BRACKETDB_DATA to a folder of real treebanks to run this")
	}
	t.Chdir(t.TempDir())
	// Unsupervised labels are all X, so only an unlabelled score says anything.
	if err := os.WriteFile("p.prm", []byte("LABELED 0\nDELETE_LABEL ,\nDELETE_LABEL .\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	script := "IMPORT '" + filepath.Join(folder, "masc") + `' INTO masc; INDUCE masc.right USING right;
		EXPORT masc.gold TO 'gold.mrg'; EXPORT masc.right TO 'right.mrg';
		COMPARE right TO masc.gold WITH protocol = 'evalb', params = 'p.prm', measures = 'counts'`
	var out strings.Builder
	if status := run(t.Context(), []string{"query", "test.db", "--format", "tsv", script}, nil, &out, &out); status != 0 {
		t.Fatal(out.String())
	}
	cells := strings.Fields(out.String())
	gold, test, matched := cells[len(cells)-3], cells[len(cells)-2], cells[len(cells)-1]
	report, _, _ := runEvalb(t, "", "-p", "p.prm", "gold.mrg", "right.mrg")
	totals := report[strings.LastIndex(report, "====\n"):]
	if got := strings.Fields(totals)[3:6]; got[0] != matched || got[1] != gold || got[2] != test {
		t.Errorf("evalb counts %v, and COMPARE %s, %s and %s", got, matched, gold, test)
	}
}
