package main

import (
	"errors"
	"fmt"

	"bracketdb/query"
)

// The exit statuses, besides 0.
const (
	statusError     = 1
	statusUsage     = 2
	statusAssertion = 3
	// Shells give this to a command that Ctrl-C ends.
	statusInterrupted = 130
)

// A statusCarrier is an error with its own exit status.
type statusCarrier struct {
	status int
	err    error
}

func (e *statusCarrier) Error() string {
	if e.err == nil {
		return ""
	}
	return e.err.Error()
}

func (e *statusCarrier) Unwrap() error { return e.err }

// withStatus makes the command exit with status. If err is nil, nothing is printed.
func withStatus(status int, err error) error { return &statusCarrier{status, err} }

// usageErrorf reports wrong usage that cobra's own checks of flags and arguments cannot see.
func usageErrorf(format string, args ...any) error {
	return withStatus(statusUsage, fmt.Errorf(format, args...))
}

func exitStatus(err error) int {
	if carrier, ok := errors.AsType[*statusCarrier](err); ok {
		return carrier.status
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, query.ErrAssertion):
		return statusAssertion
	}
	return statusError
}
