package db

import (
	"errors"
	"fmt"
	"runtime/debug"

	"bracketdb/db/internal/blob"
	"bracketdb/db/record"
)

// Errors that callers may want to tell apart, with errors.Is.
var (
	ErrDamaged  = record.ErrDamaged
	ErrInUse    = errors.New("the file is in use")
	ErrReadOnly = errors.New("the database is open for reading only")
	ErrChanged  = errors.New("the corpus changed meanwhile, so nothing was stored; run the statement again")
)

var (
	errNotDatabase = errors.New("not a bracketdb database")
	errNewerFormat = errors.New("written by a newer bracketdb")
)

func damaged(format string, details ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, details...))
}

// Guard runs read, and turns a failed checksum or a fault in the memory map
// into ErrDamaged. View guards its own goroutine; any other goroutine that
// reads from a Snapshot must call Guard.
func Guard(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case blob.Damage:
			err = damaged("%s", cause)
		case interface{ Addr() uintptr }:
			err = damaged("part of it cannot be read")
		default:
			panic(cause)
		}
	}()
	return read()
}

// guardBolt runs calls into bbolt, which panics on pages that it does not expect.
func guardBolt(call func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged("%v", cause)
		}
	}()
	return call()
}

// mustBeWhole stops a read whose record is malformed; Guard reports it.
func mustBeWhole(r *record.Reader, what string) {
	if r.Err() != nil || r.More() {
		panic(blob.Damage(what + " is malformed"))
	}
}
