package format

import (
	"strings"

	"bracketdb/db/corpus"
)

func (r *reader) readLines() error {
	noted := false
	return r.eachLine(Lines, func(line string, fault error) error {
		if fault != nil {
			return r.reject(r.in.Line(), fault)
		}
		if !r.started && isHeaderComment(line) {
			r.header++
			return nil
		}
		words, plain := splitTokens(line)
		if !plain && !strings.HasPrefix(line, exactMark) {
			before := len(words)
			words = splitAtOddSpaces(words)
			if len(words) > before && !noted {
				r.note("no-break or other unusual spaces part tokens, first on line %d", r.in.Line())
				noted = true
			}
		}
		if len(words) == 0 {
			return nil
		}
		return r.emit(r.in.Line(), &corpus.Sentence{Words: words})
	})
}
