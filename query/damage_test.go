package query

import (
	"flag"
	"math/rand/v2"
	"strings"
	"testing"
)

var flips = flag.Int("flips", 400, "how many damaged copies TestDamageGivesTheRightAnswerOrSaysSo tries")

func TestDamageGivesTheRightAnswerOrSaysSo(t *testing.T) {
	d := openTest(t, 40) // enough values for the tree to have a branch page
	writeFile(t, "a.mrg", syntheticTrees(1, 80))
	writeFile(t, "b.mrg", syntheticTrees(2, 3))
	mustRun(t, d, "IMPORT 'a.mrg' INTO c; INDUCE c.ccl USING ccl")
	whole := readFile(t, "test.db")
	scripts := []string{
		"SHOW TREEBANKS", "NGRAMS 1..3 IN c", "COUNT 'the noun0' IN c", "SHOW TREE IN c.gold, c.ccl WHERE CONTAINS [tag='DT']",
		"PARSE 'the noun1 verb0 a noun0' USING c.ccl", "IMPORT 'b.mrg' INTO c", "SHOW TREE IN c.gold",
	}
	var want []string
	for _, script := range scripts {
		want = append(want, transcript(t, d, script))
	}
	random := rand.New(rand.NewPCG(1, 1))
	noticed := 0
	for round := range *flips {
		if err := d.Close(); err != nil {
			t.Fatal(err)
		}
		writeFile(t, "test.db", damage(whole, random))
		for i, script := range scripts {
			got := transcript(t, d, script)
			if _, message, failed := strings.Cut(got, "error: "); failed && strings.Contains(message, "damaged") {
				if noticed++; d.Check(t.Context()) == nil {
					t.Fatalf("round %d: check passes, though %s says %s", round, script, message)
				}
				break
			} else if got != want[i] {
				t.Fatalf("round %d: %s: %s", round, script, firstDifference(got, want[i]))
			}
		}
	}
	if t.Logf("%d of %d copies gave an error", noticed, *flips); noticed == 0 {
		t.Error("the damage never hit anything")
	}
	_ = d.Close()
	writeFile(t, "test.db", whole)
}

// damage cuts a file short or changes a few bytes, most often among a page's headers.
func damage(whole string, random *rand.Rand) string {
	if random.IntN(10) == 0 {
		return whole[:1+random.IntN(len(whole)-1)]
	}
	data := []byte(whole)
	for range 1 + random.IntN(4) {
		at := random.IntN(len(data))
		if random.IntN(3) > 0 {
			at = at/4096*4096 + random.IntN(16<<random.IntN(5))
		}
		data[at] ^= []byte{1 << random.IntN(8), byte(1 + random.IntN(255))}[random.IntN(2)]
	}
	return string(data)
}
