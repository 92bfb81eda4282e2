package textio

import (
	"regexp"
	"sync"
)

// LazyRegexp compiles a pattern at its first use, so that the many commands
// that read no text do not pay for it as they start.
func LazyRegexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
