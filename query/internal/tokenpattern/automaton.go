package tokenpattern

import "encoding/binary"

// The automaton reads from right to left, and starts a thread at every token
// for the matches that end there. Where two threads meet, the younger has the
// nearer end and the older is dropped. So one pass finds the shortest match at
// every start, where reading forward from each start would take quadratic time.
//
// The threads that are alive, youngest first, make a state of a deterministic
// automaton, which is built only as far as the text asks (as in RE2).

// maxCached bounds the automaton's memory, in words. Past it, states are built anew.
const maxCached = 1 << 20

// An instruction is a state of the Thompson automaton of the reversed pattern.
type instruction struct {
	form        form // formToken, formStart, formEnd, or formChoice, which goes both ways
	test        *test
	next, other int32
}

// accept is the instruction that ends the program.
const accept = 0

type state struct {
	threads string // the instructions of each thread as 16-bit numbers, then accept
	moves   []move // by symbol
}

// A move numbers the threads it starts from: 0 is the new one, and the state's follow.
type move struct {
	to        *state // nil if the move is not built yet
	matched   int32  // the thread that matches here, or -1
	survivors []int32
}

type automaton struct {
	program []instruction
	entry   int32
	states  map[string]*state
	idle    *state // no thread is alive
	cached  int
	limit   int
	visited []bool
}

func newAutomaton(root *expression) *automaton {
	a := &automaton{program: make([]instruction, 1), limit: maxCached}
	a.entry = a.compile(root, accept)
	a.visited = make([]bool, len(a.program))
	a.forget()
	return a
}

func (a *automaton) forget() {
	a.idle = &state{}
	a.states, a.cached = map[string]*state{"": a.idle}, 0
}

func (a *automaton) emit(i instruction) int32 {
	a.program = append(a.program, i)
	return int32(len(a.program) - 1)
}

// compile returns the entry of code that reads e backwards and goes on to next.
func (a *automaton) compile(e *expression, next int32) int32 {
	fork := func(one, other int32) int32 { return a.emit(instruction{form: formChoice, next: one, other: other}) }
	switch e.form {
	case formSequence:
		for _, part := range e.parts {
			next = a.compile(part, next)
		}
		return next
	case formChoice:
		entry := a.compile(e.parts[0], next)
		for _, part := range e.parts[1:] {
			entry = fork(a.compile(part, next), entry)
		}
		return entry
	case formRepeat:
		entry, copies := next, e.least
		if e.most == unbounded {
			loop := fork(next, next)
			body := a.compile(e.parts[0], loop)
			a.program[loop].other, entry = body, loop
			if copies > 0 {
				entry, copies = body, copies-1
			}
		} else {
			for range e.most - e.least {
				entry = fork(a.compile(e.parts[0], entry), next)
			}
		}
		for range copies {
			entry = a.compile(e.parts[0], entry)
		}
		return entry
	}
	return a.emit(instruction{form: e.form, test: e.test, next: next})
}

// spread appends the instructions that read a token, or accept, and that can be
// reached from pc without reading. Only the given edge of a sentence holds here.
func (a *automaton) spread(reached []int32, pc int32, edge form) []int32 {
	if a.visited[pc] {
		return reached
	}
	a.visited[pc] = true
	switch i := a.program[pc]; i.form {
	case formToken:
		return append(reached, pc)
	case formChoice:
		return a.spread(a.spread(reached, i.next, edge), i.other, edge)
	case edge:
		return a.spread(reached, i.next, edge)
	}
	return reached
}

// build makes the move from a state over a token, in time linear in the program.
func (a *automaton) build(from *state, symbol uint32, t reading) *move {
	m := move{matched: -1}
	var threads []byte
	if t.truth != nil {
		clear(a.visited)
		waiting := append(a.spread(nil, a.entry, t.edgeAfter), accept)
		for i := 0; i < len(from.threads); i += 2 {
			waiting = append(waiting, int32(from.threads[i])|int32(from.threads[i+1])<<8)
		}
		clear(a.visited)
		var reached []int32
		thread := int32(0)
		for _, pc := range waiting {
			if pc != accept {
				if i := a.program[pc]; i.test.holds(t.truth) {
					reached = a.spread(reached, i.next, t.edgeBefore)
				}
				continue
			}
			size := len(threads)
			for _, pc := range reached {
				if pc == accept {
					m.matched = thread
				} else {
					threads = binary.LittleEndian.AppendUint16(threads, uint16(pc))
				}
			}
			if len(threads) > size {
				threads, m.survivors = append(threads, accept, accept), append(m.survivors, thread)
			}
			reached, thread = reached[:0], thread+1
		}
	}
	if a.cached > a.limit {
		a.forget()
	}
	if m.to = a.states[string(threads)]; m.to == nil {
		m.to = &state{threads: string(threads)}
		a.states[m.to.threads] = m.to
		a.cached += len(threads)/8 + 12
	}
	if missing := int(symbol) + 1 - len(from.moves); missing > 0 {
		from.moves = append(from.moves, make([]move, missing)...)
		a.cached += 5 * missing
	}
	a.cached += len(m.survivors) / 2
	from.moves[symbol] = m
	return &from.moves[symbol]
}
