package evalb

import (
	"fmt"
	"io"
)

// totals sums results. The layout of what it writes is EVALB's, to the byte.
type totals struct {
	result
	byStatus                           [3]int
	complete, noCrossing, fewCrossings int
}

func (t *totals) add(r result) {
	t.byStatus[r.status]++
	if r.status != valid {
		return
	}
	t.matched += r.matched
	t.gold += r.gold
	t.test += r.test
	t.crossing += r.crossing
	t.words += r.words
	t.tags += r.tags
	t.complete += count(r.matched == r.gold && r.matched == r.test)
	t.noCrossing += count(r.crossing == 0)
	t.fewCrossings += count(r.crossing <= 2)
}

func (t *totals) writeLine(out io.Writer) {
	fmt.Fprint(out, rule)
	if t.gold > 0 && t.test > 0 {
		fmt.Fprintf(out, "%22.2f %6.2f %6d %5d %5d  %5d",
			percent(t.matched, t.gold), percent(t.matched, t.test), t.matched, t.gold, t.test, t.crossing)
	}
	fmt.Fprintf(out, "  %5d %5d   %6.2f\n=== Summary ===\n", t.words, t.tags, percent(t.tags, t.words))
}

func (t *totals) writeSummary(out io.Writer, title string) {
	text := func(name, value string) { fmt.Fprintf(out, "%-26s= %6s\n", name, value) }
	whole := func(name string, n int) { text(name, fmt.Sprint(n)) }
	decimal := func(name string, x float64) { text(name, fmt.Sprintf("%.2f", x)) }

	scored := t.byStatus[valid]
	fmt.Fprintf(out, "\n-- %s --\n", title)
	whole("Number of sentence", scored+t.byStatus[failed]+t.byStatus[skipped])
	whole("Number of Error sentence", t.byStatus[failed])
	whole("Number of Skip  sentence", t.byStatus[skipped])
	whole("Number of Valid sentence", scored)
	recall, precision := percent(t.matched, t.gold), percent(t.matched, t.test)
	decimal("Bracketing Recall", recall)
	decimal("Bracketing Precision", precision)
	if t.matched > 0 {
		decimal("Bracketing FMeasure", 2*precision*recall/(precision+recall))
	} else {
		text("Bracketing FMeasure", "-nan") // EVALB divides 0 by 0
	}
	decimal("Complete match", percent(t.complete, scored))
	decimal("Average crossing", float64(t.crossing)/float64(max(scored, 1)))
	decimal("No crossing", percent(t.noCrossing, scored))
	decimal("2 or less crossing", percent(t.fewCrossings, scored))
	decimal("Tagging accuracy", percent(t.tags, t.words))
}

func percent(part, whole int) float64 { return 100 * float64(part) / float64(max(whole, 1)) }

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
