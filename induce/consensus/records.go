package consensus

import (
	"fmt"

	"bracketdb/db/record"
	"bracketdb/induce/consensus/internal/cue"
	"bracketdb/induce/consensus/internal/pcfg"
	"bracketdb/induce/method"
)

// A model is one record of cues and one for each grammar. The sample bounds their size.
const (
	cuesKey       = "cues"
	grammarPrefix = "grammar/"
)

func open(stored method.Records, options method.Options) (method.Model, error) {
	m := &model{options: options}
	data, err := stored.Get(cuesKey)
	if err != nil {
		return nil, err
	}
	if data == nil {
		return m, nil
	}
	if m.cues, err = cue.Decode(data); err != nil {
		return nil, err
	}
	m.lexicon = newLexicon(m.cues)
	err = stored.Scan(grammarPrefix, func(_ string, data []byte) error {
		g, err := pcfg.Decode(data, len(m.lexicon.terminals))
		m.grammars = append(m.grammars, g)
		return err
	})
	if err != nil {
		return nil, err
	}
	if len(m.grammars) == 0 {
		return nil, record.ErrMalformed
	}
	return m, nil
}

func (m *model) Save(put func(key string, value []byte)) error {
	if !m.unsaved {
		return nil
	}
	put(cuesKey, m.cues.Encode())
	for i, g := range m.grammars {
		put(fmt.Sprintf("%s%02d", grammarPrefix, i), g.Encode())
	}
	return nil
}
