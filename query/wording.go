package query

import (
	"fmt"
	"strings"
)

// plural writes a count and its noun, as in "1 sentence" and "2 sentences".
func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// someOf lists the first few names, and counts the rest.
func someOf(names []string) string {
	const most = 10
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// unless returns text, or "" if the condition is met.
func unless(met bool, text string) string {
	if met {
		return ""
	}
	return text
}
