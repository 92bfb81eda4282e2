package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"bracketdb/db/corpus"
)

const (
	// A tree with unindented lines must close within this many bytes.
	lookAheadBytes = 1 << 20
	// After so many looks that found no end, an unindented line always starts a tree.
	maxFailedLooks = 50
	// Room for a binary tree with tags over the longest sentence.
	maxNodes = 5 * corpus.MaxSentenceTokens
)

var errOpenTree = errors.New("the tree that starts here is not closed; mend it, or leave bad trees out WITH skip_bad = true")

// A pennReader cuts text into trees. It builds each as a flat list of nodes.
type pennReader struct {
	*reader
	builder treeBuilder
	nodes   []node
	open    []int32 // the nodes not yet closed
	words   int
	bytes   int

	wantLabel   bool
	openEscapes int // escaped opening brackets that await their partner
	line        int // where the tree starts
	margin      int // the indent of that line
	indent      int // the indent of the current line

	closesAhead bool // this tree has unindented lines, and is known to close
	flushStyle  bool // some tree had
	failedLooks int

	// A finished tree waits until the next starts, as a stray bracket may yet spoil it.
	finished   bool
	recovering bool   // passing over the rest of a bad tree
	skipLine   bool   // passing over the rest of a long comment
	commentEnd string // what ends the block comment that is open
}

func (r *reader) readPenn() error {
	p := &pennReader{reader: r, builder: newTreeBuilder(r)}
	for r.in.Scan() {
		if err := p.scan(r.in.Text()); err != nil {
			return err
		}
	}
	err := r.inputError()
	switch {
	case err != nil:
	case len(p.open) > 0:
		err = p.abandon(p.line, errOpenTree)
	case p.commentEnd != "":
		err = r.reject(p.line, fmt.Errorf("the comment that starts here has no closing %s", p.commentEnd))
	default:
		err = cmp.Or(p.flush(), r.onlyHeader("bracketed tree; name its format"))
	}
	p.builder.addNotes(r)
	return err
}

// startLine decides whether a line goes on with the open tree.
func (p *pennReader) startLine(text string) error {
	content := strings.TrimLeftFunc(text, unicode.IsSpace)
	p.indent, p.skipLine = len(text)-len(content), false
	if p.indent > p.margin || !strings.HasPrefix(content, "(") {
		return nil
	}
	if len(p.open) > 0 && !p.continues(content) {
		if err := p.abandon(p.line, errOpenTree); err != nil {
			return err
		}
	}
	p.recovering = false
	return nil
}

// continues tells an unindented line of the open tree from the start of the next tree.
func (p *pennReader) continues(content string) bool {
	if p.closesAhead {
		return true
	}
	label := strings.TrimLeft(content[1:], " \t")
	label = label[:tokenEnd(label, 0)]
	likeRoot := label == p.nodes[0].text && !p.wantLabel
	if likeRoot && p.builder.trees > 0 && !p.flushStyle || p.failedLooks >= maxFailedLooks {
		return false
	}
	ahead, _ := p.in.Peek(lookAheadBytes)
	if !closesIn(len(p.open), []byte(content), ahead) {
		p.failedLooks++
		return false
	}
	p.closesAhead, p.flushStyle = true, true
	return true
}

func closesIn(depth int, texts ...[]byte) bool {
	for _, text := range texts {
		for {
			at := bytes.IndexAny(text, "()")
			if at < 0 {
				break
			}
			if text[at] == '(' {
				depth++
			} else {
				depth--
			}
			if depth == 0 {
				return true
			}
			text = text[at+1:]
		}
	}
	return false
}

func (p *pennReader) scan(text string) error {
	if p.in.StartsLine() {
		if err := p.startLine(text); err != nil {
			return err
		}
	}
	p.bytes += len(text)
	for at := 0; at < len(text) && !p.recovering && !p.skipLine; {
		var err error
		switch c := text[at]; {
		case p.commentEnd != "":
			at = p.skipComment(text, at)
		case c == ' ' || c == '\t':
			at++
		case c == '(':
			err = p.openNode()
			at++
		case len(p.open) == 0:
			at, err = p.outside(text, at)
		case c == ')':
			p.closeNode()
			at++
		default:
			at, err = p.token(text, at)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *pennReader) openNode() error {
	parent := int32(-1)
	switch {
	case len(p.open) == 0:
		if err := p.flush(); err != nil {
			return err
		}
		p.nodes, p.words, p.bytes = p.nodes[:0], 0, 0
		p.line, p.margin, p.closesAhead, p.started = p.in.Line(), p.indent, false, true
	case len(p.open) > corpus.MaxTreeDepth+1: // a wrapper and a tag do not count
		return p.abandon(p.line, errDeepTree)
	case len(p.nodes) >= maxNodes:
		return p.abandon(p.line, errManyBrackets)
	default:
		parent = p.open[len(p.open)-1]
	}
	p.open = append(p.open, int32(len(p.nodes)))
	p.nodes = append(p.nodes, node{parent: parent})
	p.wantLabel = !p.options.Unlabelled
	return nil
}

func (p *pennReader) closeNode() {
	last := len(p.open) - 1
	p.nodes[p.open[last]].end = int32(len(p.nodes))
	p.open, p.wantLabel, p.finished = p.open[:last], false, last == 0
}

var endsToken = [256]bool{' ': true, '\t': true, '(': true, ')': true}

func tokenEnd(text string, at int) int {
	for at < len(text) && !endsToken[text[at]] {
		at++
	}
	return at
}

// token reads a label or a word, and returns where it ends.
func (p *pennReader) token(text string, at int) (int, error) {
	end := tokenEnd(text, at)
	parent := p.open[len(p.open)-1]
	if p.wantLabel {
		label := text[at:end]
		// No label holds a space of any kind, so one ends it.
		if space := indexOddSpace(label); space >= 0 {
			_, size := utf8.DecodeRuneInString(label[space:])
			label, end = label[:space], at+space+size
		}
		p.nodes[parent].text, p.wantLabel = label, label == ""
		return end, nil
	}
	exact := at > 0 && text[at-1] == '\t' && strings.HasSuffix(text[:at], exactMark)
	for !exact && end < len(text) && text[end-1] == '\\' && p.isEscaped(text[end], p.nodes[parent].text) {
		end = tokenEnd(text, end+1)
	}
	word := text[at:end]
	if c := word[0]; (c < ' ' || c >= utf8.RuneSelf) && isBlank(word) {
		alone := int(parent) == len(p.nodes)-1 && p.nodes[parent].text != "" && strings.HasPrefix(text[end:], ")")
		if !alone {
			return end, nil
		}
	}
	p.nodes = append(p.nodes, node{text: word, parent: parent, isWord: true, exact: exact})
	p.words++
	switch {
	case len(word) > corpus.MaxTokenBytes:
		return end, p.abandon(p.in.Line(), errLongToken)
	case p.words > corpus.MaxSentenceTokens:
		return end, p.abandon(p.line, errLongSentence)
	case p.bytes > maxSentenceBytes:
		return end, p.abandon(p.line, errHugeSentence)
	}
	return end, nil
}

// isEscaped decides about the byte after a backslash. In (SYM \) the bracket
// closes the node, so a closing one is text only if its tag or a partner says so.
func (p *pennReader) isEscaped(c byte, tag string) bool {
	switch {
	case c == '(':
		p.openEscapes++
		return true
	case c == ')' && (p.openEscapes > 0 || tag == "-RRB-"):
		p.openEscapes = max(p.openEscapes-1, 0)
		return true
	}
	return false
}

// outside deals with text between trees, and returns where to go on.
func (p *pennReader) outside(text string, at int) (int, error) {
	rest := strings.TrimLeftFunc(text[at:], unicode.IsSpace)
	if len(rest) < len(text)-at {
		return len(text) - len(rest), nil
	}
	// CorpusSearch's comments, source text and headers.
	for _, marks := range [][2]string{{"/*", "*/"}, {"/~*", "*~/"}, {"<+", "+>"}} {
		if strings.HasPrefix(rest, marks[0]) {
			err := p.flush()
			p.commentEnd, p.line = marks[1], p.in.Line()
			return at + len(marks[0]), err
		}
	}
	if end := strings.IndexByte(rest[:min(len(rest), 1000)], '>'); rest[0] == '<' && end > 0 {
		return at + end + 1, nil // markup such as <S ID=1>
	}
	switch {
	case !p.started && (isComment(rest) || !strings.Contains(rest, "))")):
		p.header++
	case isComment(rest):
	default:
		cause := fmt.Errorf("%s stands outside any tree", excerpt(rest))
		if rest[0] == ')' {
			cause = errors.New("a closing bracket has no opening one")
		}
		if rest[0] != ')' && at == p.indent {
			if err := p.flush(); err != nil {
				return at, err
			}
		}
		p.started = true
		return at, p.abandon(p.in.Line(), cause)
	}
	p.skipLine = true
	return at, nil
}

func (p *pennReader) skipComment(text string, at int) int {
	_, after, found := strings.Cut(text[at:], p.commentEnd)
	if found {
		p.commentEnd = ""
	}
	return len(text) - len(after)
}

// abandon drops the current tree and what is left of it in the file.
func (p *pennReader) abandon(line int, cause error) error {
	p.open, p.finished, p.recovering = p.open[:0], false, true
	return p.reject(line, cause)
}

func (p *pennReader) flush() error {
	if !p.finished {
		return nil
	}
	p.finished = false
	s, err := p.builder.build(p.nodes)
	switch {
	case err != nil:
		return p.reject(p.line, err)
	case s == nil:
		return nil
	}
	return p.emit(p.line, s)
}
