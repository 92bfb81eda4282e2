package query

import (
	"regexp"
	"slices"
	"sync"

	"bracketdb/query/internal/bql"
)

// cautions are notes on a statement that is valid, but is unlikely to do what was meant.
func (s *step) cautions() (notes []string) {
	acts := s.writes() || s.declared.exports
	if clause := narrowing(s.Statement); clause != nil && acts && !s.Explain && s.Assert == nil {
		notes = append(notes, clause.Keyword+" applies to the rows of the result, not to what "+s.Verb+" does"+
			unless(!slices.Contains(s.declared.Keywords(), "WHERE"), "; WHERE picks sentences"))
	}
	if s.Pattern != nil && s.declared.Takes == bql.TokenPattern && quotedPhrase().MatchString(s.Pattern.Text) {
		notes = append(notes, "double quotes match one token, spaces and all; a phrase goes in single quotes")
	}
	return notes
}

// quotedPhrase matches plain words with spaces between them, in one pair of double quotes.
var quotedPhrase = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^"[\pL\pN',-]+( [\pL\pN',-]+)+"( *%\w+)?$`) })

// narrowing returns the first clause that leaves out rows of the result, or nil.
func narrowing(s *bql.Statement) *bql.Clause {
	for _, clause := range s.Clauses {
		if clause.Keyword == "HAVING" || clause.Keyword == "LIMIT" || clause.Keyword == "OFFSET" {
			return clause
		}
	}
	return nil
}
