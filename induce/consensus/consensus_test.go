package consensus

import (
	"testing"

	"bracketdb/db/corpus"
	"bracketdb/induce/internal/methodtest"
	"bracketdb/induce/method"
)

func effort(n int) method.Options { return method.Options{"effort": corpus.Int(n)} }

func TestContract(t *testing.T) { methodtest.Contract(t, Method, effort(2)) }
