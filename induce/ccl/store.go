package ccl

import (
	"encoding/binary"

	"bracketdb/db/record"
	"bracketdb/induce/method"
)

// The records of a model, where ID is four bytes, high first:
//
//	n                how many word types there are
//	w WORD           the word's id
//	e ID             the word; for each side, its points' sums and top lists
//	r ID             for each point with a full top list: the size of its settled run, and its recent run
//	s ID SIDE POINT  the settled run of a point with a long tail
//
// Parsing reads only n, w and e. Learning rewrites e and r for the words that
// it meets, but s only when the recent run has grown to a share of it. So a
// little new text writes little, although it meets all the frequent words.
const (
	sizeKey       = "n"
	wordPrefix    = "w"
	entryPrefix   = "e"
	recentPrefix  = "r"
	settledPrefix = "s"
)

// A recent run settles when it has more than minSettled cells, and more than
// one for each settledShare that are settled.
const (
	minSettled   = 64
	settledShare = 3
)

func idKey(prefix string, id wordID) string {
	return string(binary.BigEndian.AppendUint32([]byte(prefix), uint32(id)))
}

func settledKey(id wordID, s side, point int) string {
	return idKey(settledPrefix, id) + string(binary.AppendUvarint([]byte{byte(s)}, uint64(point)))
}

func openLexicon(stored method.Records) (*lexicon, error) {
	lex := &lexicon{
		stored:  stored,
		byWord:  make(map[string]*entry),
		byID:    make(map[wordID]*entry),
		unknown: newEntry(unknownWord, ""),
	}
	data, err := stored.Get(sizeKey)
	if data == nil || err != nil {
		return lex, err
	}
	r := record.NewReader(data)
	lex.size = r.Below(int(unknownWord))
	lex.storedSize = lex.size
	return lex, r.Err()
}

// find returns a word's entry, or lex.unknown.
func (lex *lexicon) find(word string) (*entry, error) {
	if e := lex.byWord[word]; e != nil {
		return e, nil
	}
	if lex.storedSize == 0 {
		return lex.unknown, nil
	}
	data, err := lex.stored.Get(wordPrefix + word)
	if data == nil || err != nil {
		return lex.unknown, err
	}
	r := record.NewReader(data)
	id := wordID(r.Below(lex.storedSize))
	if err := r.Err(); err != nil {
		return nil, err
	}
	return lex.entry(id)
}

// entry returns the entry of an id, which must have one.
func (lex *lexicon) entry(id wordID) (*entry, error) {
	if e := lex.byID[id]; e != nil {
		return e, nil
	}
	data, err := lex.stored.Get(idKey(entryPrefix, id))
	if err != nil {
		return nil, err
	}
	r := record.NewReader(data)
	e := &entry{id: id, word: r.Text()}
	for s := range e.points {
		e.points[s] = make([]point, 1+r.Below(maxWords+1))
		for i := range e.points[s] {
			e.points[s][i].decode(r, lex.storedSize)
		}
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	lex.byWord[e.word], lex.byID[id] = e, e
	return e, nil
}

func (p *point) sums() [5]*float32 {
	return [...]*float32{&p.count, &p.stop, &p.inStar, &p.out, &p.in}
}

func (p *point) decode(r *record.Reader, words int) {
	for _, sum := range p.sums() {
		*sum = r.Float32()
	}
	p.listed = int32(r.Below(topSize + 1))
	for i := range p.topList() {
		p.top[i] = scored{label(r.Below(2 * words)), r.Float32()}
	}
}

func (p *point) encode(w *record.Writer) {
	for _, sum := range p.sums() {
		w.Float32(*sum)
	}
	w.Uint(int(p.listed))
	for _, s := range p.topList() {
		w.Uint(int(s.label))
		w.Float32(s.strength)
	}
}

// loadTails loads an entry's recent runs.
func (lex *lexicon) loadTails(e *entry) error {
	if e.hasTails {
		return nil
	}
	data, err := lex.stored.Get(idKey(recentPrefix, e.id))
	if err != nil {
		return err
	}
	r := record.NewReader(data)
	for _, points := range e.points {
		for i := range points {
			if points[i].listed == topSize {
				points[i].tail = &tail{settledSize: r.Uint(), recent: run(r.Text())}
			}
		}
	}
	e.hasTails = r.Err() == nil
	return r.Err()
}

// loadSettled completes the tail of one point.
func (lex *lexicon) loadSettled(e *entry, s side, i int) error {
	t := e.points[s][i].tail
	if t == nil || t.settledSize == t.settled.size() {
		return nil
	}
	var err error
	if t.settled, err = lex.stored.Get(settledKey(e.id, s, i)); err == nil && t.settledSize != t.settled.size() {
		return record.ErrMalformed
	}
	return err
}

func (lex *lexicon) save(put func(key string, value []byte)) {
	var w record.Writer
	flush := func(key string) {
		if len(w) > 0 {
			put(key, append([]byte(nil), w...))
			w = w[:0]
		}
	}
	if lex.size > lex.storedSize {
		w.Uint(lex.size)
		flush(sizeKey)
	}
	var cells []cell
	for _, e := range lex.changed {
		if int(e.id) >= lex.storedSize {
			w.Uint(int(e.id))
			flush(wordPrefix + e.word)
		}
		e.encode(&w)
		flush(idKey(entryPrefix, e.id))
		cells = e.encodeTails(&w, cells, put)
		flush(idKey(recentPrefix, e.id))
	}
}

func (e *entry) encode(w *record.Writer) {
	w.Text(e.word)
	for _, points := range e.points {
		w.Uint(len(points) - 1)
		for i := range points {
			points[i].encode(w)
		}
	}
}

// encodeTails writes the entry's recent runs, and puts those that settle. It
// returns its scratch space, cells.
func (e *entry) encodeTails(w *record.Writer, cells []cell, put func(key string, value []byte)) []cell {
	for s, points := range e.points {
		for i := range points {
			if points[i].listed < topSize {
				continue
			}
			var t tail
			if points[i].tail != nil {
				t = *points[i].tail
			}
			cells = t.sortedFresh(cells[:0])
			recent, size := t.recent.merged(cells), t.settledSize
			// A point that has learned something has its settled run loaded.
			if len(cells) > 0 && recent.size() > max(minSettled, size/settledShare) {
				settled := recent
				if size > 0 {
					cells = recent.appendTo(cells[:0])
					settled = t.settled.merged(cells)
				}
				put(settledKey(e.id, side(s), i), settled)
				recent, size = nil, settled.size()
			}
			w.Uint(size)
			w.Text(string(recent))
		}
	}
	return cells
}
