package method

import "context"

// Progress says how far one stage of long work has come. Total is 0 if unknown.
type Progress struct {
	Stage       string
	Done, Total int
}

type progressKey struct{}

// WithProgress returns a context under which Report calls listen, which must
// be quick and safe for concurrent use.
func WithProgress(ctx context.Context, listen func(Progress)) context.Context {
	return context.WithValue(ctx, progressKey{}, listen)
}

// Report tells the context's listener, if any, of progress. It returns the
// context's error, so that one call in a loop also notices cancellation.
func Report(ctx context.Context, stage string, done, total int) error {
	if listen, ok := ctx.Value(progressKey{}).(func(Progress)); ok {
		listen(Progress{Stage: stage, Done: done, Total: total})
	}
	return ctx.Err()
}
