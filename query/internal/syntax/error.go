// Package syntax holds what BQL and its two pattern languages share: errors
// that point into the source, limits on size, and regular expressions.
package syntax

import "fmt"

// An Error is a fault at a byte offset of the text that was parsed.
type Error struct {
	Offset  int
	Message string
}

// Errorf returns an *Error at offset.
func Errorf(offset int, format string, args ...any) error {
	return &Error{Offset: offset, Message: fmt.Sprintf(format, args...)}
}

// Error returns the message alone: only the caller knows where the text came from.
func (e *Error) Error() string { return e.Message }
