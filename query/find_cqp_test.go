package query

import (
	"os"
	"strings"
	"testing"
)

// Each line of testdata/cqp.tsv is a pattern's number of hits in MASC, as CQP
// 3.4.16 counts it with "within s" and the traditional matching strategy.
func TestCountsAgreeWithCQP(t *testing.T) {
	expected, err := os.ReadFile("testdata/cqp.tsv")
	if err != nil {
		t.Fatal(err)
	}
	path := dataPath(t, "masc")
	d := openTest(t, 30_000)
	mustRun(t, d, "IMPORT "+path+" INTO masc")
	for line := range strings.Lines(string(expected)) {
		want, pattern, _ := strings.Cut(strings.TrimSpace(line), "\t")
		if got := mustRun(t, d, "COUNT "+pattern+" IN masc")[0]["count"]; got.String() != want {
			t.Errorf("%s has %s hits, and %s in CQP", pattern, got, want)
		}
	}
}
