package main

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/peterh/liner"

	"bracketdb/query"
)

// completionWait keeps Tab from hanging while another process writes.
const completionWait = 300 * time.Millisecond

// An editor reads statements from the terminal, and remembers them.
type editor struct {
	*liner.State
	database string // the file whose names Tab completes
	history  string // the file's path; "" for none
	pending  string // the lines so far of an unfinished statement
}

func newEditor(ctx context.Context, database string) *editor {
	e := &editor{State: liner.NewLiner(), database: database, history: historyPath()}
	e.SetCtrlCAborts(true)
	e.SetMultiLineMode(true)
	e.SetTabCompletionStyle(liner.TabPrints)
	e.SetWordCompleter(func(line string, cursor int) (head string, words []string, tail string) {
		runes := []rune(line)
		head, words = e.complete(ctx, string(runes[:cursor]))
		return head, words, string(runes[cursor:])
	})
	if file, err := os.Open(e.history); err == nil {
		_, _ = e.ReadHistory(file) // the shell works without it
		file.Close()
	}
	return e
}

// complete returns what stays of the line before the cursor, and the words that may follow that.
func (e *editor) complete(ctx context.Context, before string) (head string, words []string) {
	if e.pending != "" && strings.TrimSpace(before) == "" {
		return before, []string{"  "} // the indent of a pasted script
	}
	// A handle of its own bounds only the wait for a lock; a deadline would also drop names on a slow machine.
	_ = withDatabase(e.database, query.Options{ReadOnly: true, Wait: completionWait}, func(d *query.DB) error {
		words = d.Complete(ctx, e.pending+before)
		return nil
	})
	head = strings.TrimRightFunc(before, func(r rune) bool {
		return strings.ContainsRune("_.-", r) || unicode.In(r, unicode.L, unicode.N, unicode.M)
	})
	typed := before[len(head):]
	if len(words) == 1 && strings.EqualFold(words[0], typed) {
		return head, []string{words[0] + " "} // so a tab in a pasted script still parts two words
	}
	// The library puts in the common prefix, which would be empty for WHERE and words.
	sameCase := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !strings.HasPrefix(word, typed) })
	if len(sameCase) > 0 {
		return head, sameCase
	}
	return head, words
}

func historyPath() string {
	if path, set := os.LookupEnv("BRACKETDB_HISTORY"); set {
		return path
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, ".bracketdb_history")
}

// readStatement reads lines until no statement is left open.
func (e *editor) readStatement(ctx context.Context) (string, error) {
	e.pending = ""
	for prompt := firstPrompt; ; prompt = nextPrompt {
		line, err := e.readLine(ctx, prompt)
		if err != nil {
			return "", err
		}
		needsNoSemicolon := e.pending == "" && (shellCommand(line) != nil || strings.EqualFold(strings.TrimSpace(line), "help"))
		e.pending += line + "\n"
		if needsNoSemicolon || query.IsComplete(e.pending) {
			e.remember(e.pending)
			return e.pending, nil
		}
	}
}

// readLine gives up if the program is told to end, which the library cannot do.
func (e *editor) readLine(ctx context.Context, prompt string) (string, error) {
	var line string
	done := make(chan error, 1)
	go func() {
		var err error
		line, err = e.Prompt(prompt)
		done <- err
	}()
	select {
	case err := <-done:
		return line, err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// remember makes one entry of a statement, unless a comment would then swallow
// the rest. It appends to the file, so shells side by side lose nothing.
func (e *editor) remember(statement string) {
	var entries []string
	joins := false
	for line := range strings.Lines(statement) {
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		if joins {
			entries[len(entries)-1] += " " + line
		} else {
			entries = append(entries, line)
		}
		joins = !strings.Contains(line, "--")
	}
	for _, entry := range entries {
		e.AppendHistory(entry)
		// The library stops reading a history at a line longer than this.
		if len(entry) >= 4096 {
			continue
		}
		if file, err := os.OpenFile(e.history, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600); err == nil {
			_, _ = file.WriteString(entry + "\n") // the shell works without it
			file.Close()
		}
	}
}
