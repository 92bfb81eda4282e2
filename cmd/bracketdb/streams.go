package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"syscall"

	"golang.org/x/term"

	"bracketdb/db/format/rows"
)

// defaultWidth serves for a terminal that does not know its size, and for the demo in a pipe.
const defaultWidth = 80

func isTerminal(stream any) bool {
	if in, ok := stream.(*input); ok {
		stream = in.source
	}
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func isRegularFile(stream io.Writer) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}

// screenWidth returns the columns of a terminal, or 0 for any other stream.
func screenWidth(stream io.Writer) int {
	if !isTerminal(stream) {
		return 0
	}
	if width, _, err := term.GetSize(int(stream.(*os.File).Fd())); err == nil && width > 0 {
		return width
	}
	return defaultWidth
}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

// printMessage prints an error or a note, which may quote a corpus or name a file.
func printMessage(out io.Writer, message string) {
	for line := range strings.SplitSeq(message, "\n") {
		fmt.Fprintln(out, rows.Visible(line))
	}
}

// An input is standard input with reads that cancellation ends, since Ctrl-C
// does not end a read of a terminal or a pipe.
type input struct {
	ctx    context.Context
	source io.Reader
	buffer []byte // a read that was given up may still fill it
}

func (in *input) Read(p []byte) (int, error) {
	if err := in.ctx.Err(); err != nil {
		return 0, err
	}
	if len(in.buffer) < len(p) {
		in.buffer = make([]byte, len(p))
	}
	var n int
	done := make(chan error, 1)
	go func() {
		var err error
		n, err = in.source.Read(in.buffer[:len(p)])
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, in.buffer[:n]), err
	case <-in.ctx.Done():
		return 0, in.ctx.Err()
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// visibleLines spells out the control characters of a corpus file on its way to
// a terminal, but for tabs and line ends. It holds back an unfinished line.
func visibleLines(out io.Writer) io.Writer {
	var held []byte
	return writerFunc(func(p []byte) (int, error) {
		held = append(held, p...)
		last := bytes.LastIndexByte(p, '\n')
		if last < 0 {
			return len(p), nil
		}
		var shown strings.Builder
		for text := string(held[:len(held)-len(p)+last+1]); text != ""; {
			end := strings.IndexAny(text, "\t\n")
			shown.WriteString(rows.Visible(text[:end]) + text[end:end+1])
			text = text[end+1:]
		}
		held = append(held[:0], p[last+1:]...)
		_, err := io.WriteString(out, shown.String())
		return len(p), err
	})
}
