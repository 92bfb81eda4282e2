package db

import (
	"sort"

	"bracketdb/db/corpus"
	"bracketdb/db/record"
)

// A Source is a file that was imported. The zero Source stands for a stream.
type Source struct {
	Path   string
	Digest string // of its content
}

// A Document is the part of a document that lies in one segment.
type Document struct {
	corpus.Document
	Source           Source
	First, Sentences int  // in the segment
	Continues        bool // it started in an earlier segment
}

// Documents returns the segment's documents in order. The slice must not be changed.
func (s *Segment) Documents() []Document { return s.documents() }

// Document returns the document that holds a sentence.
func (s *Segment) Document(sentence int) *Document {
	documents := s.documents()
	return &documents[sort.Search(len(documents), func(i int) bool { return documents[i].First > sentence })-1]
}

// Sources returns the files that the segment's documents came from.
func (s *Segment) Sources() []Source {
	return decodeSources(s.snapshot.blob(s.entry.Frame).Section(frameSources).All())
}

func (s *Segment) readDocuments() []Document {
	return decodeDocuments(s.snapshot.blob(s.entry.Frame).Section(frameDocuments).All(), s.Sources())
}

// Sources are apart from documents, so that an import can find out quickly
// whether it has seen a file.
func encodeDocuments(documents []Document) (sources, list record.Writer) {
	numbers := map[Source]int{}
	for _, d := range documents {
		if _, ok := numbers[d.Source]; !ok {
			numbers[d.Source] = len(numbers)
			sources.Text(d.Source.Path)
			sources.Text(d.Source.Digest)
		}
		list.Text(d.Name)
		list.Uint(numbers[d.Source])
		list.Uint(d.Sentences<<1 | bit(d.Continues))
		writeAttributes(&list, d.Meta)
	}
	return sources, list
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func decodeSources(data []byte) (sources []Source) {
	r := record.NewReader(data)
	for r.More() {
		sources = append(sources, Source{Path: r.Text(), Digest: r.Text()})
	}
	mustBeWhole(r, "a list of files")
	return sources
}

func decodeDocuments(data []byte, sources []Source) (documents []Document) {
	r := record.NewReader(data)
	for first := 0; r.More(); {
		d := Document{First: first}
		d.Name = r.Text()
		if source := r.Below(len(sources)); r.Err() == nil {
			d.Source = sources[source]
		}
		size := r.Uint()
		d.Sentences, d.Continues, d.Meta = size>>1, size&1 != 0, readAttributes(r)
		documents, first = append(documents, d), first+d.Sentences
	}
	mustBeWhole(r, "a list of documents")
	return documents
}

func writeAttributes(w *record.Writer, attributes []corpus.Attribute) {
	w.Uint(len(attributes))
	for _, a := range attributes {
		w.Text(a.Name)
		w.Text(a.Value)
	}
}

func readAttributes(r *record.Reader) (attributes []corpus.Attribute) {
	for range r.Count() {
		attributes = append(attributes, corpus.Attribute{Name: r.Text(), Value: r.Text()})
	}
	return attributes
}
