package main

import (
	"fmt"
	"math"
	"strconv"
	"time"
)

// A figure is one row of a table.
type figure struct {
	title   string // in Markdown
	ours    usage
	against string // a peer, or another job of bracketdb
	theirs  usage
	goal
}

// A goal sets a value against its target.
type goal struct {
	value   float64 // 0 or not finite if the system does not tell
	target  float64 // 0 if there is none
	measure measure // "" if all that is asked is to finish
}

// A measure is the words that follow a value. Of all but timesFaster, less is better.
type measure string

const (
	timesFaster     measure = " times faster"
	timesAsLong     measure = " times as long"
	percentOfTime   measure = "% of the time"
	percentOfMemory measure = "% of the memory"
	bytesAToken     measure = " bytes a token"
	megabytes       measure = " MB"
	megabytesOfHeap measure = " MB of heap"
	seconds         measure = " s"
)

func ratio(a, b usage) float64 { return float64(a.Time) / float64(b.Time) }

func faster(title string, ours usage, peer string, theirs usage, target float64) figure {
	if theirs.recordedUnits > 0 {
		peer += fmt.Sprintf(" (not run: %g units)", theirs.recordedUnits)
	}
	return figure{title, ours, peer, theirs, goal{ratio(theirs, ours), target, timesFaster}}
}

func slower(title string, ours usage, against string, theirs usage, target float64) figure {
	return figure{title, ours, against, theirs, goal{ratio(ours, theirs), target, timesAsLong}}
}

func share(title string, ours usage, against string, theirs usage, percent float64) figure {
	return figure{title, ours, against, theirs, goal{100 * ratio(ours, theirs), percent, percentOfTime}}
}

// heapGoal falls back on the resident size, which can only overstate the heap.
func heapGoal(u usage, target float64) goal {
	if u.Heap == 0 {
		return goal{float64(u.Resident) / 1e6, target, megabytes}
	}
	return goal{float64(u.Heap) / 1e6, target, megabytesOfHeap}
}

func (g goal) known() bool { return g.value > 0 && !math.IsInf(g.value, 0) }

func (g goal) missed() bool {
	if g.measure == timesFaster {
		return g.value < g.target
	}
	return g.target > 0 && g.value > g.target
}

func (g goal) result() string {
	switch {
	case g.measure == "":
		return "finishes"
	case !g.known():
		return "not measured"
	}
	return showNumber(g.value) + string(g.measure)
}

func (g goal) verdict() string {
	switch {
	case g.target == 0:
		return "none"
	case !g.known():
		return fmt.Sprintf("%g", g.target)
	case g.missed():
		return fmt.Sprintf("%g, **missed**", g.target)
	}
	return fmt.Sprintf("%g, met", g.target)
}

// showNumber gives three significant digits, or all of a larger whole number.
func showNumber(x float64) string {
	if x <= 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'f', max(0, 2-int(math.Floor(math.Log10(x)))), 64)
}

func showTime(d time.Duration) string {
	if d < time.Second {
		return showNumber(1000*d.Seconds()) + " ms"
	}
	return showNumber(d.Seconds()) + " s"
}

// cells gives the time, the time in units, and the peak memory; "" for what is not known.
func (u usage) cells(unit time.Duration) []string {
	cells := make([]string, 3)
	if u.Time > 0 {
		cells[0], cells[1] = showTime(u.Time), showNumber(float64(u.Time)/float64(unit))
	}
	if u.Resident > 0 {
		cells[2] = fmt.Sprintf("%.0f MB", float64(u.Resident)/1e6)
	}
	return cells
}
