package format

import (
	"bracketdb/db/corpus"
	"bracketdb/db/format/internal/prose"
)

func (r *reader) readProse() error {
	var err error
	start, size := 1, 0 // of the sentence that is open
	overlong := false   // it has been rejected
	splitter := prose.Splitter{Emit: func(tokens []string) {
		if err == nil && !overlong {
			err = r.emit(start, &corpus.Sentence{Words: tokens})
		}
		start, size, overlong = r.in.Line(), 0, false
	}}
	for err == nil && r.in.Scan() {
		text := r.in.Text()
		if !r.started && r.in.EndsLine() && isHeaderComment(text) {
			r.header++
			continue
		}
		if splitter.Held() == 0 {
			start, size = r.in.Line(), 0
		}
		r.started = r.started || !isBlank(text)
		size += len(text)
		splitter.Add(text)
		if r.in.EndsLine() {
			splitter.EndLine()
		}
		if fault := proseFault(&splitter, size); err == nil && fault != nil {
			if !overlong {
				err = r.reject(start, fault)
			}
			overlong, size = true, 0
			splitter.Forget()
		}
	}
	if err == nil {
		err = r.inputError()
	}
	if err == nil {
		splitter.Flush()
	}
	if splitter.SawUnspaced {
		r.note("in scripts written without spaces, each character is a token; for words, segment the text first and import it as lines")
	}
	return err
}

// proseFault checks the limits without waiting for a sentence to end, as it may never.
func proseFault(splitter *prose.Splitter, size int) error {
	switch {
	case splitter.Longest > corpus.MaxTokenBytes+len("’ll."): // a clitic or a stop may yet come off
		return errLongToken
	case splitter.Held() > corpus.MaxSentenceTokens:
		return errLongSentence
	case size > maxSentenceBytes:
		return errHugeSentence
	}
	return nil
}
