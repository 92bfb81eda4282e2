package query

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"bracketdb/db"
	"bracketdb/db/corpus"
	"bracketdb/query/internal/suggest"
	"bracketdb/query/internal/syntax"
)

// A bracketGroup is the brackets that agree on the keys of BY.
type bracketGroup struct {
	keys         Row
	count, total int // those that pass the tests, and all
}

func (a *arguments) bracketGroupsPlan(request hitRequest) plan {
	for _, keyword := range []string{"ON", "SHOW", "SAMPLE"} {
		if clause := a.Clause(keyword); clause != nil {
			a.fail(syntax.Errorf(clause.Pos.Offset, "%s applies to a concordance, and BY gives groups instead", keyword))
		}
	}
	by, least := a.mentions("BY"), a.count("MIN", 1)
	return request.plan(func(ctx context.Context, x *execution, s *search) error {
		names, keys, err := bracketKeys(s.corpus, by)
		if err != nil {
			return err
		}
		names = append(names, "count", "total", "share")
		if err := x.Columns(names...); err != nil {
			return err
		}
		groups, err := groupBrackets(ctx, s, keys)
		if err != nil {
			return err
		}
		groups = slices.DeleteFunc(groups, func(g *bracketGroup) bool { return g.count < least })
		slices.SortFunc(groups, func(g, h *bracketGroup) int {
			return cmp.Or(h.count-g.count, slices.CompareFunc(g.keys, h.keys, Value.Compare))
		})
		x.SetTotal(len(groups))
		for _, g := range groups {
			share := corpus.Rounded(100*float64(g.count)/float64(g.total), 2)
			if err := x.Row(append(g.keys, corpus.Int(g.count), corpus.Int(g.total), share)...); err != nil {
				return err
			}
		}
		return nil
	}, "group them, the most frequent first")
}

// bracketKeys also takes the name of any layer.
func bracketKeys(c *db.Corpus, by []mention) (names []string, keys []func(hit) Value, err error) {
	plurals := map[string]string{"words": corpus.WordLayer, "tags": corpus.TagLayer}
	for _, key := range by {
		name := strings.ToLower(key.text)
		switch layer := cmp.Or(plurals[name], key.text); {
		case name == "label":
			keys = append(keys, func(h hit) Value { return corpus.Text(h.node.Label) })
		case name == "size":
			keys = append(keys, bracketSize())
		case slices.Contains(c.Layers(), layer):
			layers := []string{layer}
			keys = append(keys, func(h hit) Value {
				start, _ := h.segment.Bounds(h.sentence)
				return corpus.Text(tokenText(h.segment, layers, start+h.start, start+h.end))
			})
		case plurals[name] != "":
			return nil, nil, checkLayer(c, layer, key.offset)
		default:
			known := append([]string{"label", "words", "tags", "size"}, c.Layers()...)
			return nil, nil, syntax.Errorf(key.offset, "BRACKETS cannot group by %s%s", key.text, suggest.Hint(key.text, known))
		}
		names = append(names, name)
	}
	return names, keys, nil
}

// bracketSize counts words, as COMPARE does.
func bracketSize() func(hit) Value {
	var last hit
	var before []int // the words before each token
	return func(h hit) Value {
		if h.segment != last.segment || h.sentence != last.sentence {
			last, before = h, append(before[:0], 0)
			for i, mark := range h.segment.AppendPunctuation(nil, h.sentence) {
				if before = append(before, before[i]); !mark {
					before[i+1]++
				}
			}
		}
		return corpus.Int(before[h.end] - before[h.start])
	}
}

func groupBrackets(ctx context.Context, s *search, keys []func(hit) Value) ([]*bracketGroup, error) {
	groups := map[string]*bracketGroup{}
	var id []byte
	values := make(Row, len(keys))
	for _, segment := range s.corpus.Segments {
		err := s.matcher.(bracketMatcher).walk(ctx, segment, pickedIn(segment, s.picked), func(h hit, passes bool) error {
			for i, key := range keys {
				values[i] = key(h)
			}
			id = groupID(id[:0], values)
			g := groups[string(id)]
			if g == nil {
				if err := s.admitGroup(id); err != nil {
					return err
				}
				g = &bracketGroup{keys: slices.Clone(values)}
				groups[string(id)] = g
			}
			if g.total++; passes {
				g.count++
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return slices.Collect(maps.Values(groups)), nil
}
