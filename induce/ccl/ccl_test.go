package ccl

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"bracketdb/db/corpus"
	"bracketdb/db/record"
	"bracketdb/induce/internal/methodtest"
	"bracketdb/induce/method"
)

var reversed = method.Options{"direction": corpus.Text("reversed")}

func TestContract(t *testing.T) {
	methodtest.Contract(t, Method, nil)
	methodtest.Contract(t, Method, reversed)
}

// babble returns synthetic sentences in which each word has likely successors,
// so that links of all kinds arise, and frequent words gather long tails.
func babble(seed uint64, n int) []*corpus.Sentence {
	random := rand.New(rand.NewPCG(seed, 0))
	zipf := rand.NewZipf(random, 1.2, 2, 2000)
	sentences := make([]*corpus.Sentence, n)
	for i := range sentences {
		s, word := &corpus.Sentence{}, zipf.Uint64()
		for range 1 + random.IntN(25) {
			s.Words = append(s.Words, fmt.Sprint("w", word))
			if random.IntN(12) == 0 {
				s.Words = append(s.Words, ",")
			}
			if word = (word*7 + 3) % 40; random.IntN(3) > 0 {
				word = zipf.Uint64()
			}
		}
		sentences[i] = s
	}
	return sentences
}

// refresh learns sentences, and returns the model and how many bytes it wrote to stored.
func refresh(t testing.TB, stored method.Memory, sentences []*corpus.Sentence) (m method.Model, written int) {
	t.Helper()
	m = methodtest.Open(t, Method, stored, nil)
	if err := m.Learn(t.Context(), methodtest.Text(sentences, "")); err != nil {
		t.Fatal(err)
	}
	err := m.Save(func(key string, value []byte) {
		stored.Put(key, value)
		written += len(value)
	})
	if err != nil {
		t.Fatal(err)
	}
	return m, written
}

func show(t *testing.T, m method.Model, view, subject string) [][]corpus.Value {
	t.Helper()
	table, err := m.Show(t.Context(), view, subject)
	if err != nil {
		t.Fatal(err)
	}
	return table.Rows
}

func TestRefreshIsExact(t *testing.T) {
	sentences := babble(1, 1500)
	whole, _ := refresh(t, method.Memory{}, sentences)
	stored := method.Memory{}
	for part := range slices.Chunk(sentences, 97) {
		refresh(t, stored, part)
	}
	if stored[settledKey(0, right, 0)] == nil && stored[settledKey(1, right, 0)] == nil {
		t.Fatal("the text is too small to settle a run")
	}
	inParts := methodtest.Open(t, Method, stored, nil)
	for word := range 40 {
		for _, view := range []string{"lexicon", "labels"} {
			subject := fmt.Sprint("w", word)
			if want := show(t, whole, view, subject); len(want) == 0 || !reflect.DeepEqual(show(t, inParts, view, subject), want) {
				t.Fatalf("view %s differs for %s", view, subject)
			}
		}
	}
	if !reflect.DeepEqual(show(t, inParts, "labels", ""), show(t, whole, "labels", "")) {
		t.Error("the top lists differ")
	}
}

func TestSmallRefreshWritesLittle(t *testing.T) {
	stored := method.Memory{}
	_, all := refresh(t, stored, babble(1, 3000))
	if _, written := refresh(t, stored, babble(2, 10)); written > all/10 {
		t.Errorf("ten sentences rewrote %d of %d bytes", written, all)
	}
}

// watched notes the keys that are read.
type watched struct {
	method.Memory
	keys []string
}

func (w *watched) Get(key string) ([]byte, error) {
	w.keys = append(w.keys, key)
	return w.Memory.Get(key)
}

func TestParsingReadsOnlyTopLists(t *testing.T) {
	stored := &watched{Memory: method.Memory{}}
	refresh(t, stored.Memory, babble(1, 500))
	m := methodtest.Open(t, Method, stored, nil)
	if _, err := m.Parse(t.Context(), methodtest.Text(methodtest.Sentences("w0 w3 w1"), "")); err != nil {
		t.Fatal(err)
	}
	if most := 1 + 3*(2+2*topSize); len(stored.keys) > most {
		t.Errorf("three words read %d records, more than %d", len(stored.keys), most)
	}
	for _, key := range stored.keys {
		if strings.HasPrefix(key, recentPrefix) || strings.HasPrefix(key, settledPrefix) {
			t.Errorf("parsing read the tail %q", key)
		}
	}
}

// wordsOnly has lost the entries of all words but those that were looked up.
type wordsOnly struct {
	method.Memory
	last string
}

func (w *wordsOnly) Get(key string) ([]byte, error) {
	lost := strings.HasPrefix(key, entryPrefix) && !strings.HasPrefix(w.last, wordPrefix)
	if w.last = key; lost {
		return nil, nil
	}
	return w.Memory.Get(key)
}

func TestParsingNoticesAMissingProxy(t *testing.T) {
	stored, sentences := method.Memory{}, babble(1, 500)
	whole, _ := refresh(t, stored, sentences)
	refused := 0
	for one := range slices.Chunk(sentences, 1) {
		text := methodtest.Text(one, "")
		want, _ := whole.Parse(t.Context(), text)
		got, err := methodtest.Open(t, Method, &wordsOnly{Memory: stored}, nil).Parse(t.Context(), text)
		if errors.Is(err, record.ErrMalformed) {
			refused++
		} else if err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%v: got %v and %v, want %v", one[0].Words, got, err, want)
		}
	}
	if refused == 0 {
		t.Error("no sentence needed a proxy")
	}
}

func TestReversedMirrorsForward(t *testing.T) {
	sentences, mirrored := babble(3, 300), babble(3, 300)
	for _, s := range mirrored {
		slices.Reverse(s.Words)
	}
	_, want := methodtest.Induce(t, Method, nil, sentences)
	_, got := methodtest.Induce(t, Method, reversed, mirrored)
	for i, tree := range got {
		n := len(sentences[i].Words)
		for j, b := range tree.Brackets {
			tree.Brackets[j].Start, tree.Brackets[j].End = n-b.End, n-b.Start
		}
		if corpus.SortBrackets(tree.Brackets); !reflect.DeepEqual(tree, want[i]) {
			t.Fatalf("sentence %d: got %v, want %v", i+1, tree, want[i])
		}
	}
}

func TestLongSentenceIsCutAtAStop(t *testing.T) {
	words := strings.Repeat("a ", maxWords-10) + ", " + strings.Repeat("a ", 2*maxWords+5)
	text := methodtest.Text(methodtest.Sentences(words), "")
	in := input{text: text, entries: make([]*entry, 2)}
	var got []int
	for piece := range in.pieces(0) {
		got = append(got, len(piece.words))
	}
	if want := []int{maxWords - 10, maxWords, maxWords, 5}; !slices.Equal(got, want) {
		t.Errorf("got pieces of %v words, want %v", got, want)
	}
}

func TestViews(t *testing.T) {
	sentences := methodtest.Sentences("The dog .", "the cat", "the dog")
	for _, options := range []method.Options{nil, reversed} {
		m, _ := methodtest.Induce(t, Method, options, sentences)
		for _, c := range []struct{ view, subject, want string }{
			{"lexicon", "", "[[the 3  [dog_] 0.67 [the] 0.33 [cat_] 0.33] [dog 2 [the_] 1.00 "},
			{"lexicon", "THE", "[[the left 0 3 3 0 0 0 0 ] [the right 0 3 0 "},
			{"labels", "cat", "[[cat left 0 "},
			{"lexicon", "unseen", "[]"},
		} {
			if got := fmt.Sprint(show(t, m, c.view, c.subject)); !strings.HasPrefix(got, c.want) {
				t.Errorf("%v, %s for %q:\n got %s\nwant %s", options, c.view, c.subject, got, c.want)
			}
		}
	}
}

func TestLinksView(t *testing.T) {
	m, _ := methodtest.Induce(t, Method, nil, methodtest.Synthetic(300))
	var got []string
	for _, row := range show(t, m, "links", `" The dog`) {
		if row[3].Float() <= 0 {
			t.Errorf("a link of no weight: %v", row)
		}
		got = append(got, fmt.Sprint(row[0], row[1], row[2], row[4], row[5]))
	}
	if want := []string{"The dog 0 2 3", "dog The 0 3 2"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
