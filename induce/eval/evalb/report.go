package evalb

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"bracketdb/induce/eval/internal/spans"
	"bracketdb/induce/internal/parallel"
)

// A status is the third column of the report.
type status int

const (
	valid status = iota
	failed
	skipped
)

// A result is one line of the report. Unless the status is valid, only length is set.
type result struct {
	status                        status
	length                        int
	matched, gold, test, crossing int
	words, tags                   int
}

type reporter struct {
	Aligner
	goldLine, testLine lineReader
	pair               spans.Pair
	out                *bufio.Writer
	all, short         totals
	errors, firstError int // how many, and the line of the first
}

// Report scores the trees of test against those of gold, one a line. It writes
// EVALB's report to out, and a line for each sentence in error to messages. It
// returns an error if there are too many of those, or if one file has more trees.
func Report(ctx context.Context, out, messages io.Writer, params *Params, gold, test File) error {
	r := &reporter{Aligner: Aligner{Params: params}, out: bufio.NewWriterSize(out, 64<<10)}
	goldLines, testLines := gold.lines(), test.lines()
	shared := min(len(goldLines), len(testLines))
	err := r.run(ctx, messages, goldLines[:shared], testLines[:shared])
	if g, t := countTrees(goldLines, shared), countTrees(testLines, shared); g != t && ctx.Err() == nil {
		err = fmt.Errorf("%s has %d lines and %s has %d; they first differ at line %d",
			gold.Name, g, test.Name, t, cmp.Or(r.firstError, shared+1))
	}
	return cmp.Or(r.out.Flush(), err)
}

// countTrees forgives blank lines at the end of the longer file.
func countTrees(lines []string, shared int) int {
	n := len(lines)
	for n > shared && strings.TrimSpace(lines[n-1]) == "" {
		n--
	}
	return n
}

func (r *reporter) run(ctx context.Context, messages io.Writer, gold, test []string) error {
	rows, err := scoreAll(ctx, r.Params, gold, test)
	if err != nil {
		return err
	}
	fmt.Fprint(r.out, heading, rule)
	for i := range rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		res, err := rows[i].result, rows[i].fault
		if r.Params.Debug > 0 {
			res, err = r.score(gold[i], test[i]) // a listing needs the trees
		}
		if res.status == failed {
			fmt.Fprintf(messages, "%d : %v\n", i+1, err)
			r.errors, r.firstError = r.errors+1, cmp.Or(r.firstError, i+1)
			if r.errors-1 > r.Params.MaxErrors {
				return fmt.Errorf("stopped at line %d after %d sentences in error; -e or MAX_ERROR allows more", i+1, r.errors)
			}
		}
		r.all.add(res)
		if res.length <= r.Params.Cutoff {
			r.short.add(res)
		}
		if r.Params.Debug > 1 {
			r.writeFaults()
		}
		writeResult(r.out, i+1, res)
		if r.Params.Debug > 0 {
			r.writeListing(res.status == valid)
		}
	}
	r.all.writeLine(r.out)
	r.all.writeSummary(r.out, "All")
	r.short.writeSummary(r.out, fmt.Sprintf("len<=%d", r.Params.Cutoff))
	return nil
}

type row struct {
	result
	fault error
}

// scoreAll scores the pairs of lines on all cores.
func scoreAll(ctx context.Context, params *Params, gold, test []string) ([]row, error) {
	const batch = 256
	rows := make([]row, len(gold))
	return rows, parallel.For(ctx, (len(rows)+batch-1)/batch, func() func(int) error {
		r := &reporter{Aligner: Aligner{Params: params}}
		return func(n int) error {
			for i := n * batch; i < min((n+1)*batch, len(rows)); i++ {
				rows[i].result, rows[i].fault = r.score(gold[i], test[i])
			}
			return nil
		}
	})
}

func (r *reporter) score(gold, test string) (res result, err error) {
	err = cmp.Or(r.goldLine.read(gold), r.testLine.read(test))
	for _, tag := range r.goldLine.Tags {
		if !r.Params.deletedForLength.has(tag) {
			res.length++
		}
	}
	if err != nil {
		r.pair.Reset()
		r.gold.load(Tree{}, r.Params)
		r.test.load(Tree{}, r.Params)
	} else {
		err = r.Align(&r.pair, r.goldLine.Tree, r.testLine.Tree)
	}
	if errors.Is(err, ErrSkipped) {
		return result{status: skipped, length: res.length}, nil
	}
	if err != nil {
		return result{status: failed, length: res.length}, err
	}
	if r.Params.Labelled {
		r.pair.Match(r.Params.SameLabel)
	} else {
		r.pair.Match(nil)
	}
	if r.Params.Debug > 1 {
		r.pair.Cross()
	} else {
		r.pair.CrossTest()
	}
	res.gold, res.test = len(r.pair.Gold), len(r.pair.Test)
	res.words, res.tags = r.pair.Words, r.CorrectTags()
	for _, c := range r.pair.Test {
		res.matched += count(r.matched(c))
		res.crossing += count(c.Crossed)
	}
	return res, nil
}

func (r *reporter) matched(c spans.Constituent) bool {
	if r.Params.Labelled {
		return c.Labelled
	}
	return c.Placed
}

var (
	heading = "  Sent.                        Matched  Bracket   Cross        Correct Tag\n" +
		" ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy\n"
	rule = strings.Repeat("=", 76) + "\n"
)

// writeResult does without fmt, which would take a tenth of the time.
func writeResult(out *bufio.Writer, number int, r result) {
	line := out.AvailableBuffer()
	var digits [24]byte
	field := func(gap, width int, text []byte) {
		line = append(append(line, "          "[:gap+max(0, width-len(text))]...), text...)
	}
	whole := func(gap, width, n int) { field(gap, width, strconv.AppendInt(digits[:0], int64(n), 10)) }
	share := func(gap, part, all int) {
		field(gap, 6, strconv.AppendFloat(digits[:0], percent(part, all), 'f', 2, 64))
	}
	whole(0, 4, number)
	whole(2, 3, r.length)
	whole(4, 1, int(r.status))
	share(2, r.matched, r.gold)
	share(1, r.matched, r.test)
	whole(3, 3, r.matched)
	whole(4, 3, r.gold)
	whole(2, 3, r.test)
	whole(4, 3, r.crossing)
	whole(3, 4, r.words)
	whole(2, 4, r.tags)
	share(3, r.tags, r.words)
	_, _ = out.Write(append(line, '\n')) // Flush reports any error
}
