// Package files finds the files that a script names, and writes them safely.
package files

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// LocalPath spells a script's path as the file system does. No shell has seen
// it, so ~/ is still to expand; and a script is in NFC, while the names of files
// that came from macOS often are not.
func LocalPath(path string) string {
	if exists(path) {
		return path
	}
	parts := strings.Split(filepath.ToSlash(path), "/")
	if home, err := os.UserHomeDir(); err == nil && parts[0] == "~" && !exists("~") {
		parts[0] = home
	}
	for i, part := range parts {
		folder := strings.Join(slices.Concat(parts[:i], []string{""}), "/")
		if part == "" || exists(folder+part) {
			continue
		}
		entries, _ := os.ReadDir(filepath.Clean(folder)) // whoever opens the path reports the fault
		at := slices.IndexFunc(entries, func(e os.DirEntry) bool { return norm.NFC.String(e.Name()) == part })
		if at < 0 {
			break
		}
		parts[i] = entries[at].Name()
	}
	return filepath.FromSlash(strings.Join(parts, "/"))
}

// LocalGlob is LocalPath for reading. In a pattern, the leading folders that
// exist stand for themselves, even if their names hold brackets.
func LocalGlob(path string) string {
	path = LocalPath(path)
	folder := path
	for !exists(folder) && folder != filepath.Dir(folder) {
		folder = filepath.Dir(folder)
	}
	if rest, ok := strings.CutPrefix(filepath.Clean(path), folder); ok && folder != "." && strings.ContainsAny(rest, "*?[") {
		return strings.ReplaceAll(folder, "[", "[[]") + rest
	}
	return path
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
