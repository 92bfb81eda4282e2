package ccl

// The depth of a link is 0 if its head lies in the smallest bracket around its
// base, and 1 if it lies only in the next.
type depth uint8

// depths is a set of depths.
type depths uint8

const anyDepth depths = 0b11

func only(d depth) depths    { return 1 << d }
func atLeast(d depth) depths { return anyDepth << d & anyDepth }

func (set depths) lowest() depth { return depth(^set & 1) }

// A link goes from its base to its head. They are positions in the sentence.
type link struct {
	base, head int
	depth      depth
	weight     float32
}

func (l link) side() side {
	if l.head < l.base {
		return left
	}
	return right
}

func (l link) length() int { return max(l.head-l.base, l.base-l.head) }

// nobody stands for no position.
const nobody = -1

// A word is a token of the sentence being read.
type word struct {
	entry *entry
	sides [2]wordSide
}

type wordSide struct {
	stopped bool // a stop touches the word
	used    int  // how many points have made links; they are always the first

	links     int   // how many go out
	lastHead  int   // of the last of them, or the word itself
	lastDepth depth // of that link
	lastHead0 int   // the head of the last of depth 0, or the word itself
	reach     int   // the farthest word that links to this side lead to

	base      int // of the link that comes in on this side, or nobody
	baseDepth depth
	wall      int // the farthest word that a link can go to, or nobody
}

// A debt says that a link must still come into the newest word. That word has
// linked into a bracket that began at base, and would otherwise cross it.
type debt struct {
	base  int // or nobody
	depth depth
}

// beyond reports whether y lies past x on side s.
func beyond(s side, y, x int) bool {
	if s == left {
		return y < x
	}
	return y > x
}

// cover returns the depth at which x covers y, which lies on side s of it, as
// a set. If x does not cover y it returns anyDepth, which constrains nothing.
func (p *parser) cover(x int, s side, y int) depths {
	from := &p.words[x].sides[s]
	switch {
	case beyond(s, y, from.reach):
		return anyDepth
	case from.lastHead0 != x && !beyond(s, y, p.words[from.lastHead0].sides[s].reach):
		return only(0)
	default:
		return only(1)
	}
}

// possible returns the depths that x's own links leave for one to next, the
// word just past its reach on side s.
func (p *parser) possible(x int, s side, next int) depths {
	from := &p.words[x].sides[s]
	switch {
	case from.base == nobody:
		return atLeast(from.lastDepth)
	case from.wall != nobody && beyond(s, next, from.wall):
		return 0
	case beyond(s, next, from.base):
		return only(1)
	default:
		return atLeast(from.lastDepth)
	}
}

// A candidate is a link that may be added.
type candidate struct {
	base, head int
	allowed    depths
}

// findCandidates lists the links that may join the newest word k to a word
// before k-1: the rightward ones, nearest first, and then the leftward one.
func (p *parser) findCandidates(k int) {
	p.candidates = p.candidates[:0]
	add := func(base, head int, allowed depths) {
		if allowed != 0 {
			p.candidates = append(p.candidates, candidate{base, head, allowed})
		}
	}
	newest := &p.words[k].sides[left]
	if newest.base == nobody {
		for x := p.before(k - 1); x != nobody && x >= p.debt.base; x = p.before(x) {
			if x > newest.lastHead {
				continue
			}
			allowed := p.possible(x, right, k) & p.cover(k, left, x)
			if x == p.debt.base {
				allowed &= only(p.debt.depth)
			}
			add(x, k, allowed)
		}
	}

	t := newest.reach - 1
	if t < 0 || t == k-1 {
		return
	}
	allowed := p.possible(k, left, t) & p.cover(t, right, k)
	if newest.base != nobody {
		allowed &= atLeast(newest.baseDepth)
		if t <= newest.base && newest.base <= p.words[t].sides[right].reach {
			allowed &= only(newest.baseDepth)
		}
	}
	if p.debt.base != nobody {
		allowed &= only(newest.lastDepth)
	}
	add(k, t, allowed)
}

// before returns the word that links to x from the left, or nobody. Starting
// from the last word read, it leads through all those that reach that word.
func (p *parser) before(x int) int { return p.words[x].sides[left].base }

// addLink adds a link to or from the newest word.
func (p *parser) addLink(l link) {
	p.links = append(p.links, l)
	s := l.side()
	from, to := &p.words[l.base].sides[s], &p.words[l.head].sides[s.opposite()]
	from.links++
	from.lastHead, from.lastDepth = l.head, l.depth
	if l.depth == 0 {
		from.lastHead0 = l.head
	}
	to.base, to.baseDepth = l.base, l.depth

	if s == right {
		for x := l.base; x != nobody; x = p.before(x) {
			p.words[x].sides[right].reach = l.head
		}
		to.wall = p.words[l.base].sides[left].wall
		if l.depth == 1 {
			to.wall = l.base
		}
		p.debt.base = nobody
	} else {
		from.reach = p.words[l.head].sides[left].reach
		p.updateDebt(l.base)
	}
	if l.depth == 1 && p.words[l.base].sides[right].wall == nobody {
		p.buildRightWall(l.base, l.base)
	}
}

// updateDebt follows a leftward link from the newest word k.
func (p *parser) updateDebt(k int) {
	edge := p.words[k].sides[left].reach
	if p.debt.base >= edge {
		p.debt.base = nobody
	}
	in := &p.words[edge].sides[left]
	if in.base == nobody || p.words[in.base].sides[right].reach >= k {
		return
	}
	if in.base > p.debt.base || in.base == p.debt.base && in.baseDepth < p.debt.depth {
		p.debt = debt{in.base, in.baseDepth}
	}
}

// buildRightWall gives the words that x reaches leftward a wall, if they have none.
func (p *parser) buildRightWall(x, wall int) {
	for head := x - 1; head >= p.words[x].sides[left].reach; head = p.words[head].sides[left].reach - 1 {
		if to := &p.words[head].sides[right]; to.wall == nobody {
			to.wall = wall
			p.buildRightWall(head, wall)
		}
	}
}
