// Package corpus holds the plain values that the other packages exchange:
// sentences, trees, and the cells of a result. It does no input or output.
package corpus

// The layers that readers and methods know by name. Any other name is allowed too.
const (
	WordLayer  = "word"
	TagLayer   = "tag"
	LemmaLayer = "lemma"
)

// Limits on what a corpus may hold. Readers refuse input past them.
const (
	MaxTokenBytes     = 32_000
	MaxSentenceTokens = 1_000_000
	MaxTreeDepth      = 10_000
	MaxLayers         = 64
)

// An Attribute is one item of metadata.
type Attribute struct {
	Name, Value string
}

// A Document is a run of sentences. Its sentences share one *Document.
type Document struct {
	Name string
	Meta []Attribute
}

// A Layer gives each token of a sentence a value; "" is no value.
type Layer struct {
	Name   string
	Values []string
}

// A Sentence is one or more tokens and what is known about them.
type Sentence struct {
	Document *Document
	Meta     []Attribute
	Words    []string // in NFC, never ""
	Layers   []Layer  // all but the words; each is as long as Words
	Tree     Tree     // the zero Tree if there is none
}

// Layer returns the named layer's values, or nil if the sentence lacks it.
func (s *Sentence) Layer(name string) []string {
	if name == WordLayer {
		return s.Words
	}
	for _, layer := range s.Layers {
		if layer.Name == name {
			return layer.Values
		}
	}
	return nil
}

// Punctuation reports for each token whether it is punctuation.
func (s *Sentence) Punctuation() []bool {
	tags := s.Layer(TagLayer)
	marks := make([]bool, len(s.Words))
	for i, word := range s.Words {
		tag := ""
		if tags != nil {
			tag = tags[i]
		}
		marks[i] = IsPunctuation(word, tag)
	}
	return marks
}
