package query

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestPathsAsTheFileSystemSpellsThem(t *testing.T) {
	d := openTest(t, 0)
	home, _ := filepath.Abs("home")
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	writeFile(t, "home/e\u0301te\u0301 [1]/cafe\u0301.txt", "un deux\n")
	for _, path := range []string{
		"home/été [1]/café.txt", "home/e\u0301te\u0301 [1]/cafe\u0301.txt", "./home/été [1]/*.txt", "~", "~/été [1]/", "~/été [1]/**/*.txt", home + "/été [1]/c*",
	} {
		if got := transcript(t, d, "IMPORT '"+path+"' INTO c; DROP c"); !strings.Contains(got, "\n1|1|2|") {
			t.Errorf("%+q: %s", path, got)
		}
	}
	writeFile(t, "in.mrg", "(S (DT a) (NN dog))\n")
	writeFile(t, "home/.prm", "LABELED 0\n")
	mustRun(t, d, "IMPORT 'in.mrg' INTO t; COMPARE gold TO t.gold WITH protocol = 'evalb', params = '~/.prm'")
	mustRun(t, d, "IMPORT '~' INTO c; EXPORT c TO '~/été [1]/out.txt'")
	if got := readFile(t, "home/e\u0301te\u0301 [1]/out.txt"); got != "un deux\n" {
		t.Errorf("exported %q", got)
	}
}

func TestExportPacksByExtension(t *testing.T) {
	d := openTest(t, 0)
	const tree = "(S (DT a) (NN dog))\n"
	writeFile(t, "in.mrg", tree)
	mustRun(t, d, "IMPORT 'in.mrg' INTO c")
	for path, magic := range map[string]string{"a.jsonl.gz": "\x1f\x8b", "B.JSONL.GZ": "\x1f\x8b", "c.jsonl.xz": "\xfd7zXZ"} {
		got := transcript(t, d, "EXPORT c TO '"+path+"'; IMPORT '"+path+"' INTO back; EXPORT back.gold TO '-'; DROP back")
		if !strings.HasPrefix(readFile(t, path), magic) || !strings.Contains(got, "|jsonl|") || !strings.Contains(got, tree) {
			t.Errorf("%s: %s", path, got)
		}
	}
}

func TestExportLeavesAReadOnlyFile(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("root may write any file")
	}
	d := openTest(t, 0)
	writeFile(t, "in.txt", "a dog\n")
	if err := os.WriteFile("kept.txt", []byte("kept"), 0o444); err != nil {
		t.Fatal(err)
	}
	got := transcript(t, d, "IMPORT 'in.txt' INTO c; EXPORT c TO 'kept.txt'")
	if !strings.Contains(got, "cannot write kept.txt") || readFile(t, "kept.txt") != "kept" {
		t.Error(got)
	}
}

func TestExportAppendsToAnOpenDescriptor(t *testing.T) {
	d := openTest(t, 0)
	writeFile(t, "in.txt", "a dog\n")
	writeFile(t, "log", "before\n")
	log, err := os.OpenFile("log", os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	path := fmt.Sprint("/dev/fd/", log.Fd())
	if _, err := os.Lstat(path); err != nil {
		t.Skip("there is no /dev/fd")
	}
	mustRun(t, d, "IMPORT 'in.txt' INTO c; EXPORT c TO '"+path+"' WITH format = 'lines'")
	if got := readFile(t, "log"); got != "before\na dog\n" {
		t.Errorf("%q", got)
	}
}
