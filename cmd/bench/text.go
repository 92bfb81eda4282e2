package main

import (
	"bufio"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
)

const bigFile = "big.txt"

type textFacts struct{ sentences, tokens int }

// add writes a sentence as a line, and counts it.
func (t *textFacts) add(w *bufio.Writer, words []string) {
	t.sentences, t.tokens = t.sentences+1, t.tokens+len(words)
	_, _ = w.WriteString(strings.Join(words, " ")) // Flush reports a fault
	_ = w.WriteByte('\n')
}

// bigText copies big into the work folder, without blank lines and cut short for a trial.
func (b *bench) bigText() textFacts {
	return once(b, &b.text, func() (t textFacts) {
		info, err := os.Stat(b.big)
		if !b.ok(err) {
			return t
		}
		room := b.scaled(int(info.Size()))
		b.write(bigFile, func(w *bufio.Writer) {
			b.eachLine(b.big, func(line string) bool {
				if words := strings.Fields(line); len(words) > 0 {
					t.add(w, words)
				}
				room -= len(line) + 1
				return room > 0
			})
		})
		if t.tokens == 0 {
			b.ok(fmt.Errorf("%s holds no text", b.big))
		}
		return t
	})
}

// eachSentence streams a file of the work folder.
func (b *bench) eachSentence(name string, visit func(words []string)) {
	b.eachLine(b.path(name), func(line string) bool {
		visit(strings.Split(line, " "))
		return true
	})
}

// firstSentences returns sentences from the start of big until enough says so.
func (b *bench) firstSentences(enough func(textFacts) bool) (sentences [][]string) {
	var t textFacts
	b.eachLine(b.path(bigFile), func(line string) bool {
		words := strings.Split(line, " ")
		sentences, t.sentences, t.tokens = append(sentences, words), t.sentences+1, t.tokens+len(words)
		return !enough(t)
	})
	return sentences
}

func (b *bench) writeSentences(name string, sentences [][]string) (t textFacts) {
	b.write(name, func(w *bufio.Writer) {
		for _, words := range sentences {
			t.add(w, words)
		}
	})
	return t
}

// Every text goes into a corpus of this name, so that one script serves for all.
const corpusName = "c"

func importLines(file string) string {
	return fmt.Sprintf("IMPORT '%s' INTO %s WITH format = 'lines';\n", file, corpusName)
}

// importAfresh times the import of a file into a new database, and checks that all of it arrived.
func (b *bench) importAfresh(database, file string, t textFacts) usage {
	u := b.repeat(func() { b.remove(database) }, b.query(database, importLines(file)))
	b.ok(same("tokens imported", b.lastRow().Tokens, t.tokens))
	return u
}

// A varier makes synthetic copies of a text. Exact copies would give the suffix
// sort long repeats and leave the vocabulary as it was, as no real text does.
type varier struct {
	random *rand.Rand
	pool   []string // a sample of the tokens seen, with their frequencies
}

func newVarier() *varier { return &varier{random: rand.New(rand.NewPCG(1, 1))} }

// vary changes a sentence in place. One token in five gives way to one from the
// pool, and a third of the long words get a spelling of this copy's own.
func (v *varier) vary(words []string, copyNumber int) {
	const poolSize, longWord = 1 << 16, 8
	for i, word := range words {
		if len(v.pool) < poolSize {
			v.pool = append(v.pool, word)
		}
		if v.random.IntN(5) == 0 {
			j := v.random.IntN(len(v.pool))
			word, v.pool[j] = v.pool[j], word
		}
		if len(word) >= longWord && (int(crc32.ChecksumIEEE([]byte(word))>>8)+copyNumber)%3 == 0 {
			word += strconv.Itoa(copyNumber)
		}
		words[i] = word
	}
}
