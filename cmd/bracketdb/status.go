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

var errInterrupted = errors.New("interrupted")

// A usageError is a fault in the command line itself.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func exitStatus(err error) int {
	switch {
	case errors.As(err, new(usageError)):
		return statusUsage
	case errors.Is(err, errInterrupted):
		return statusInterrupted
	case errors.Is(err, query.ErrAssertion):
		return statusAssertion
	}
	return statusError
}
