package workbench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"bracketdb/query"
)

const (
	progressInterval = 150 * time.Millisecond
	// maxResultBytes bounds the rows of one answer, and what EXPORT writes to '-' in it.
	maxResultBytes = 32 << 20
)

// An event is one line of the answer of /api/run. One of its fields is set.
type event struct {
	Progress *progress `json:"progress,omitempty"`
	Result   *result   `json:"result,omitempty"`
	Error    *failure  `json:"error,omitempty"`
}

type progress struct {
	Stage string `json:"stage"`
	Done  int    `json:"done"`
	Total int    `json:"total"`
}

type result struct {
	Statement string      `json:"statement"`
	Columns   []string    `json:"columns"`
	Rows      []query.Row `json:"rows"`
	More      bool        `json:"more"`  // a higher offset gives further rows
	Total     *int        `json:"total"` // without any limit; null if unknown
	Notes     []string    `json:"notes"`
	Output    string      `json:"output,omitempty"`
}

type failure struct {
	Message string `json:"message"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
}

// run streams progress and results as lines of JSON. A client cancels by hanging up.
func (b *Workbench) run(ctx context.Context, w http.ResponseWriter, r *request) {
	w.Header().Set("Content-Type", "application/x-ndjson")
	events := &stream{w: w}
	var latest atomic.Pointer[progress]
	var output boundedText
	request := r.query()
	request.MaxRows, request.CountRows, request.Output = r.Offset+r.Rows+1, true, &output
	request.Progress = func(p query.Progress) { latest.Store(&progress{p.Stage, p.Done, p.Total}) }
	database := b.writer
	if r.ReadOnly {
		database = b.reader
	}
	defer events.relay(&latest)()
	err := database.Run(ctx, request, func(from *query.Result) error {
		taken := takeRows(from, r.Offset, r.Rows)
		if from.Err() != nil {
			return nil // Run returns it, with its place
		}
		taken.Output = output.String()
		output.Reset()
		latest.Store(nil)
		return events.send(event{Result: taken})
	})
	if err != nil {
		latest.Store(nil)
		_ = events.send(event{Error: b.explain(err)}) // a client that has left needs no answer
	}
}

// takeRows reads a result to its end, so the file is free before a slow client gets any of it.
func takeRows(from *query.Result, offset, count int) *result {
	taken := &result{Statement: from.Statement, Columns: append([]string{}, from.Columns...), Rows: []query.Row{}}
	size := 0
	for row := range from.Rows() {
		switch {
		case offset > 0:
			offset--
		case len(taken.Rows) == count || size > maxResultBytes:
			taken.More = true
		default:
			taken.Rows = append(taken.Rows, row)
			for _, cell := range row {
				size += len(cell.String())
			}
		}
	}
	if total, known := from.Total(); known {
		taken.Total = &total
	}
	taken.Notes = append([]string{}, from.Notes()...)
	return taken
}

func (b *Workbench) explain(err error) *failure {
	f := &failure{Message: err.Error()}
	if placed, ok := errors.AsType[*query.Error](err); ok {
		f = &failure{placed.Err.Error(), placed.Line, placed.Column}
	}
	if errors.Is(err, context.DeadlineExceeded) {
		f.Message = fmt.Sprintf("stopped at the server's time limit of %v; --timeout raises it", b.options.Timeout)
	}
	return f
}

// A stream writes events from any goroutine.
type stream struct {
	mutex sync.Mutex
	w     http.ResponseWriter
}

func (s *stream) send(e event) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.write(e)
}

func (s *stream) write(e event) error {
	if err := json.NewEncoder(s.w).Encode(e); err != nil {
		return err
	}
	return http.NewResponseController(s.w).Flush()
}

// relay sends the latest progress at intervals, so that a statement never
// waits for the network, until the function that it returns is called.
func (s *stream) relay(latest *atomic.Pointer[progress]) (stop func()) {
	done := make(chan struct{})
	var relaying sync.WaitGroup
	relaying.Go(func() {
		for tick := time.Tick(progressInterval); ; {
			select {
			case <-done:
				return
			case <-tick:
			}
			s.mutex.Lock()
			if p := latest.Swap(nil); p != nil {
				_ = s.write(event{Progress: p}) // the request's context ends with the connection
			}
			s.mutex.Unlock()
		}
	})
	return func() {
		close(done)
		relaying.Wait()
	}
}

// boundedText is a writer that refuses to grow past maxResultBytes.
type boundedText struct{ text strings.Builder }

func (t *boundedText) Write(p []byte) (int, error) {
	if t.text.Len()+len(p) > maxResultBytes {
		return 0, fmt.Errorf("the output passes %d MB; download it from the list of corpora, or pick sentences with WHERE", maxResultBytes>>20)
	}
	return t.text.Write(p)
}

func (t *boundedText) String() string { return t.text.String() }
func (t *boundedText) Reset()         { t.text.Reset() }
