package label

import (
	"fmt"
	"slices"

	"bracketdb/db/record"
	"bracketdb/induce/method"
)

// Lists are cut into records of perRecord items, whose keys sort in order.
const (
	headKey            = "head" // the tags and the description lengths
	mergedPrefix       = "merged/"
	constituentsPrefix = "constituents/"
	perRecord          = 1 << 16
)

func (m *model) Save(put func(key string, value []byte)) error {
	if !m.changed {
		return nil
	}
	var head record.Writer
	for _, l := range m.lengths {
		head.Uint(l.labels)
		head.Uint(l.rules)
		head.Float64(l.grammar)
		head.Float64(l.data)
	}
	for _, tag := range m.constituents.tags {
		head.Text(tag)
	}
	put(headKey, head)
	saveList(put, mergedPrefix, m.merged, func(w *record.Writer, l mergedLabel) {
		w.Uint(int(l.joins))
		w.Float32(l.cosine)
	})
	saveList(put, constituentsPrefix, m.constituents.all, func(w *record.Writer, c constituent) {
		w.Uint(c.count)
		w.Uint(c.roots)
		w.Uint(int(c.merged))
		w.Uint(int(c.right.n))
		for _, s := range c.right.list() {
			w.Int(int(s))
		}
	})
	return nil
}

func saveList[T any](put func(string, []byte), prefix string, items []T, write func(*record.Writer, T)) {
	for i, chunk := range slices.Collect(slices.Chunk(items, perRecord)) {
		var w record.Writer
		for _, item := range chunk {
			write(&w, item)
		}
		put(fmt.Sprintf("%s%06d", prefix, i), w)
	}
}

func loadList(stored method.Records, prefix string, read func(*record.Reader)) error {
	return stored.Scan(prefix, func(_ string, value []byte) error {
		r := record.NewReader(value)
		for r.More() {
			read(r)
		}
		return r.Err()
	})
}

func open(stored method.Records, options method.Options) (method.Model, error) {
	m := &model{options: options, constituents: newConstituents()}
	head, err := stored.Get(headKey)
	if err != nil {
		return nil, err
	}
	if head == nil {
		return m, nil
	}
	r := record.NewReader(head)
	for i := range m.lengths {
		m.lengths[i] = length{r.Uint(), r.Uint(), r.Float64(), r.Float64()}
	}
	for r.More() {
		m.constituents.internTag(r.Text())
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	err = loadList(stored, mergedPrefix, func(r *record.Reader) {
		m.merged = append(m.merged, mergedLabel{int32(r.Below(len(m.merged) + 1)), r.Float32()})
	})
	if err != nil {
		return nil, err
	}
	if err := loadList(stored, constituentsPrefix, m.readConstituent); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *model) readConstituent(r *record.Reader) {
	c := m.constituents
	each := constituent{count: r.Uint(), roots: r.Uint(), merged: int32(r.Below(len(m.merged)))}
	for range r.Below(widest + 1) {
		s := r.Int()
		if s < -len(c.tags) || s >= len(c.all) {
			r.Fail()
		}
		each.right.add(symbol(s))
	}
	c.ids[each.right] = symbol(len(c.all))
	c.all = append(c.all, each)
}
