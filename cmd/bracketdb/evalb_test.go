package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEvalbFlags(t *testing.T) {
	t.Chdir(t.TempDir())
	const tree = "(S (NP (N caf\u00e9s)) (V shut) (. .))\n"
	for name, content := range map[string]string{
		"gold":     tree,
		"saved":    "\ufeff(S (NP (N cafe\u0301s)) (V shut) (. .))\r\n",
		"twice":    tree + tree,
		"reversed": strings.Replace(tree, "shut", "\u202eshut", 1),
		"p.prm":    "\ufeffCUTOFF_LEN 7\r\nDELETE_LABEL .\r\nLABELLED 0\r\n",
	} {
		saveFile(t, name, content)
	}
	for args, want := range map[string]outcome{
		"gold saved":              {"Bracketing FMeasure       = 100.00", "", 0},
		"gold -":                  {"Complete match            = 100.00", "", 0},
		"-c 9 -p p.prm gold -":    {"-- len<=7 --", `p.prm, line 3: "LABELLED" is not a keyword`, 0},
		"-p p.prm -c9 gold -":     {"-- len<=9 --", "", 0},
		"-d gold gold":            {"-<1>---(wn1=  3, bn1=  2)-", "", 0},
		"twice gold":              {"=== Summary ===", "twice has 2 lines and gold has 1; they first differ at line 2", statusError},
		"gold none":               {"", "none", statusError},
		"-e many gold gold":       {"", "many", statusUsage},
		"- -":                     {"", "standard input", statusUsage},
		"-p - gold -":             {"", "standard input", statusUsage},
		"--debug=false gold gold": {"100.00\n=====", "", 0},
		"gold reversed":           {"", `\u202e`, 0},
		"gold":                    {"", "", statusUsage},
	} {
		got := invoke(t, tree, strings.Fields("evalb "+args)...)
		if !strings.Contains(got.stdout, want.stdout) || !strings.Contains(got.stderr, want.stderr) || got.status != want.status {
			t.Errorf("evalb %s exits with %d, and prints %q and\n%s", args, got.status, got.stderr, got.stdout)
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
	saveFile(t, "p.prm", "LABELED 0\nDELETE_LABEL ,\nDELETE_LABEL .\n")
	script := "IMPORT '" + filepath.Join(folder, "masc") + `' INTO masc; INDUCE masc.right USING right;
		EXPORT masc.gold TO 'gold.mrg'; EXPORT masc.right TO 'right.mrg';
		COMPARE right TO masc.gold WITH protocol = 'evalb', params = 'p.prm', measures = 'counts'`
	cells := strings.Fields(succeed(t, "", "query", "test.db", "--format", "tsv", script))
	gold, test, matched := cells[len(cells)-3], cells[len(cells)-2], cells[len(cells)-1]
	report := succeed(t, "", "evalb", "-p", "p.prm", "gold.mrg", "right.mrg")
	totals := report[strings.LastIndex(report, "====\n"):]
	if got := strings.Fields(totals)[3:6]; got[0] != matched || got[1] != gold || got[2] != test {
		t.Errorf("evalb counts %v, and COMPARE %s, %s and %s", got, matched, gold, test)
	}
}
