package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"bracketdb/cmd/bracketdb/internal/synthetic"
)

// asProgram makes the test binary act as bracketdb, for tests that need a process.
const asProgram = "BRACKETDB_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

func program(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asProgram+"=1", "TERM=xterm", "BRACKETDB_HISTORY=history")
	return cmd
}

type outcome struct {
	stdout, stderr string
	status         int
}

func invoke(t testing.TB, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	status := run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{stdout.String(), stderr.String(), status}
}

func succeed(t testing.TB, stdin string, args ...string) string {
	t.Helper()
	got := invoke(t, stdin, args...)
	if got.status != 0 {
		t.Fatalf("%q: status %d: %s", args, got.status, got.stderr)
	}
	return got.stdout
}

func saveFile(t testing.TB, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

// enterFolder moves to a new folder whose test.db holds a synthetic corpus, c.
func enterFolder(t testing.TB, sentences int) {
	t.Helper()
	t.Chdir(t.TempDir())
	succeed(t, synthetic.Treebank(sentences), "query", "test.db", "IMPORT '-' INTO c")
}
