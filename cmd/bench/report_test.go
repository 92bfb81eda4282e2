package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func took(seconds float64) usage { return usage{Time: time.Duration(seconds * float64(time.Second))} }

func TestVerdicts(t *testing.T) {
	for want, f := range map[string]figure{
		"4.00 times faster: 3, met":         faster("", took(1), "", took(4), 3),
		"0.500 times faster: 3, **missed**": faster("", took(2), "", took(1), 3),
		"2.50 times as long: 2, **missed**": slower("", took(5), "", took(2), 2),
		"1.00% of the time: 2, met":         share("", took(1), "", took(100), 2),
		"not measured: 300":                 {goal: heapGoal(usage{}, 300)},
		"finishes: none":                    {},
	} {
		if got := f.result() + ": " + f.verdict(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestMedian(t *testing.T) {
	runs := []usage{{Time: 90, Resident: 7}, {Time: 10}, {Time: 20}, {Time: 40}}
	if got := median(runs); got.Time != 30 || got.Resident != 7 {
		t.Errorf("got %+v", got)
	}
	if got := median(runs[:3]); got.Time != 20 {
		t.Errorf("got %+v", got)
	}
}

func TestChart(t *testing.T) {
	var drawn struct {
		Rects []struct {
			X     float64 `xml:"x,attr"`
			Width string  `xml:"width,attr"`
			Fill  string  `xml:"fill,attr"`
		} `xml:"rect"`
		Texts []string `xml:"text"`
	}
	svg := chart([]figure{
		faster("`a <b> & c`", took(1), "", took(100), 30),
		faster("", took(1), "", took(10), 30),
		faster("", took(10), "", took(1), 0),
	})
	if err := xml.Unmarshal([]byte(svg), &drawn); err != nil {
		t.Fatal(err)
	}
	// The scale runs from 0.1 to 100, so each power of ten is a third of the plot.
	met, missed, slow := drawn.Rects[1], drawn.Rects[2], drawn.Rects[3]
	if met.Width != "260.0" || missed.Width != "130.0" || slow.Width != "130.0" || slow.X != plotLeft || met.X != plotLeft+130 {
		t.Errorf("the bars are out of scale: %+v", drawn.Rects)
	}
	texts := strings.Join(drawn.Texts, "\n")
	if met.Fill == missed.Fill || strings.Count(texts, "missed") != 1 || !strings.Contains(texts, "\na <b> & c\n") {
		t.Errorf("the bars are badly marked:\n%s", svg)
	}
}

func TestRewritePage(t *testing.T) {
	const rest = "<!-- /peers -->\nbetween\n<!-- scale -->\nkept\n<!-- /scale -->\n"
	path := filepath.Join(t.TempDir(), "speed.md")
	if err := os.WriteFile(path, []byte("top\n<!-- peers -->\nstale\n"+rest), 0o600); err != nil {
		t.Fatal(err)
	}
	b := bench{unit: 2 * time.Second}
	r := report{b.unit, "The method.", map[table][]figure{peersTable: {faster("Job", took(1), "Peer", b.recorded(3), 5)}}}
	for range 2 {
		if err := r.rewritePage(path, []table{peersTable}); err != nil {
			t.Fatal(err)
		}
	}
	want := "top\n<!-- peers -->\n\n![" + chartTitle + `](speed.svg)

| Job | Result            | Target |   Time | Units | Memory | Against                 |   Time | Units | Memory |
| --- | ----------------- | ------ | -----: | ----: | -----: | ----------------------- | -----: | ----: | -----: |
| Job | 6.00 times faster | 5, met | 1.00 s | 0.500 |        | Peer (not run: 3 units) | 6.00 s |  3.00 |        |

The method.

` + rest
	if got, _ := os.ReadFile(path); string(got) != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if _, err := os.Stat(filepath.Join(filepath.Dir(path), "speed.svg")); err != nil {
		t.Error(err)
	}
	if checkPage(path, tables) == nil {
		t.Error("a page with no place for the growth table passed")
	}
	if err := checkPage("../../docs/speed.md", tables); err != nil {
		t.Error(err)
	}
}
