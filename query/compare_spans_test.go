package query

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func randomPennTree(random *rand.Rand, tags []string) string {
	if len(tags) == 1 && random.IntN(3) > 0 {
		return fmt.Sprintf("(%s w)", tags[0])
	}
	label := []string{"TOP", "NP", "NP-SBJ", "PRT", fmt.Sprint("S-", random.IntN(400))}[random.IntN(5)]
	var children []string
	for len(tags) > 0 {
		n := 1 + random.IntN(len(tags))
		children, tags = append(children, randomPennTree(random, tags[:n])), tags[n:]
	}
	return fmt.Sprintf("(%s %s)", label, strings.Join(children, " "))
}

// Asking for crossings makes COMPARE read whole trees, which must not change the other columns.
func TestSpansScoreAsWholeTreesDo(t *testing.T) {
	d, random := openTest(t, 8000), rand.New(rand.NewPCG(1, 2))
	var gold, test strings.Builder
	for i := range 2500 {
		tags := make([]string, 1+random.IntN(12))
		if i%500 == 7 {
			tags = make([]string, 200)
		}
		for j := range tags {
			tags[j] = []string{"NN", "VB", "DT", ",", "-LRB-"}[random.IntN(5)]
		}
		fmt.Fprintln(&gold, randomPennTree(random, tags))
		if i%50 == 0 {
			tags[0] = "."
		}
		fmt.Fprintln(&test, randomPennTree(random, tags))
	}
	writeFile(t, "gold.mrg", gold.String())
	writeFile(t, "test.mrg", test.String())
	mustRun(t, d, "IMPORT 'gold.mrg' INTO c WITH format = 'penn'; IMPORT 'test.mrg' INTO c.test WITH format = 'penn'; INDUCE c.right USING right WHERE words > 2")
	for _, protocol := range []string{"top", "inner", "sentence", "evalb"} {
		for _, by := range []string{"", "BY sentence", "WHERE words < 6"} {
			statement := fmt.Sprintf("COMPARE test, right TO c.gold %s WITH protocol = '%s', labelled = false, measures = 'counts exact", by, protocol)
			if protocol == "evalb" {
				statement += " tags"
			}
			quick, whole := mustRun(t, d, statement+"'"), mustRun(t, d, statement+" crossing'")
			if len(quick) != len(whole) || len(quick) < 2 {
				t.Fatalf("%s: %d rows against %d", statement, len(quick), len(whole))
			}
			for i, row := range quick {
				for column, value := range row {
					if value != whole[i][column] {
						t.Fatalf("%s: row %d has %s = %v, and %v from whole trees", statement, i, column, value, whole[i][column])
					}
				}
			}
		}
	}
}
