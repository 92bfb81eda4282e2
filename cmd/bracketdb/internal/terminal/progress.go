package terminal

import (
	"fmt"
	"io"
	"sync"
	"time"
)

const (
	progressDelay    = 400 * time.Millisecond // quick work shows nothing
	progressInterval = 200 * time.Millisecond
)

// A Progress is a line that says how far long work has come. It is safe for
// concurrent use, and the nil Progress does nothing.
type Progress struct {
	out    io.Writer
	screen func() int

	mutex       sync.Mutex
	timer       *time.Timer // nil while hidden
	since       time.Time
	stage       string
	done, total int
	shown       int // the width of the line on the screen
}

// NewProgress returns a hidden Progress on a terminal, whose width screen gives.
func NewProgress(out io.Writer, screen func() int) *Progress {
	return &Progress{out: out, screen: screen}
}

// Start begins a piece of work. The line appears if that lasts.
func (p *Progress) Start() {
	if p == nil {
		return
	}
	p.Hide()
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.since, p.stage, p.done, p.total = time.Now(), "working", 0, 0
	p.timer = time.AfterFunc(progressDelay, p.draw)
}

// Update sets what the line says next. A total of 0 is unknown.
func (p *Progress) Update(stage string, done, total int) {
	if p == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.stage, p.done, p.total = stage, done, total
}

// Hide wipes the line, which stays away until the next Start.
func (p *Progress) Hide() {
	if p == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.timer != nil {
		p.timer.Stop()
	}
	if p.shown > 0 {
		fmt.Fprintf(p.out, "\r%s\r", spaces(min(p.shown+len("^C"), p.screen()-1)))
	}
	p.timer, p.shown = nil, 0
}

func (p *Progress) draw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.timer == nil {
		return
	}
	line := p.stage
	if p.total > 0 {
		line += fmt.Sprintf(" %d%%", 100*min(p.done, p.total)/p.total)
	} else if p.done > 0 {
		line += fmt.Sprintf(" %d", p.done)
	}
	line = clipEnd(fmt.Sprintf("%s (%s)", line, time.Since(p.since).Truncate(time.Second)), p.screen()-1)
	fmt.Fprintf(p.out, "\r%s%s", line, spaces(p.shown-widthOf(line)))
	p.shown = max(p.shown, widthOf(line))
	p.timer.Reset(progressInterval)
}
