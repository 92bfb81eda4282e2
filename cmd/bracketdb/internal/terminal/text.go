// Package terminal lays results out for people: tables, drawn trees and a
// progress line. It measures text in screen columns, and writes no escape
// sequence, so that its output may also go to a file.
package terminal

import (
	"strings"

	"github.com/rivo/uniseg"
)

const ellipsis = "…"

func widthOf(text string) int {
	for i := range len(text) {
		if text[i] > '~' {
			return uniseg.StringWidth(text)
		}
	}
	return len(text)
}

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

// cut splits text after as many whole characters as fit in width, but one at least.
func cut(text string, width int) (head, tail string) {
	tail = text
	for state := -1; tail != ""; {
		_, rest, columns, next := uniseg.FirstGraphemeClusterInString(tail, state)
		width -= columns
		if width < 0 && len(tail) < len(text) {
			break
		}
		tail, state = rest, next
	}
	return text[:len(text)-len(tail)], tail
}

// clipEnd shortens text to width by dropping its end.
func clipEnd(text string, width int) string {
	if widthOf(text) <= width {
		return text
	}
	head, _ := cut(text, width-1)
	return head + ellipsis
}

// clipStart shortens text to width by dropping its start.
func clipStart(text string, width int) string {
	excess := widthOf(text) - width
	if excess <= 0 {
		return text
	}
	head, tail := cut(text, excess+1)
	if widthOf(head) <= excess { // the cut fell inside a wide character
		_, tail = cut(tail, 1)
	}
	return ellipsis + tail
}

// Wrap breaks text into lines of at most width columns, at spaces where it can.
func Wrap(text string, width int) (lines []string) {
	for {
		head, tail := cut(text, width)
		if at := strings.LastIndexByte(head, ' '); at > 0 && tail != "" && tail[0] != ' ' {
			head, tail = text[:at], text[at:]
		}
		lines = append(lines, head)
		text = strings.TrimLeft(tail, " ")
		if text == "" {
			return lines
		}
	}
}
