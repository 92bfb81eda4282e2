// Command gen writes the assembly of package simd. It is a module of its own,
// so that avo is no dependency of bracketdb.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A unit is a width of vector. Both units add the same numbers in the same
// order, so they give the same bits.
type unit struct {
	name   string
	bytes  int
	vector func() reg.VecVirtual
	blocks []int // vectors that a pass over the splits keeps in registers; the last makes 32 floats
}

// splitBytes is the size of a simd.Split, which the assembly knows by the address of its first field.
const splitBytes = 12

func main() {
	ConstraintExpr("!purego")
	for _, u := range []unit{{"AVX2", 32, YMM, []int{8, 4}}, {"AVX512", 64, ZMM, []int{4, 2}}} {
		u.mulAdd()
		u.combine()
		u.spread()
	}
	dot()
	addScaled()
	multiply()
	scale()
	Generate()
}

func param(name string) reg.Register { return Load(Param(name), GP64()) }

func clone(r reg.Register) reg.Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

func bytesParam(name string) reg.Register {
	r := param(name)
	SHLQ(U8(2), r)
	return r
}

func (u unit) at(base reg.Register, v int) Mem { return Mem{Base: base, Disp: v * u.bytes} }

func (u unit) vectors(n int) []reg.VecVirtual {
	all := make([]reg.VecVirtual, n)
	for i := range all {
		all[i] = u.vector()
	}
	return all
}

// while repeats body for as long as counter is at least step, taking step off each time.
func while(name string, counter reg.Register, step int, body func()) {
	Label(name)
	CMPQ(counter, U32(step))
	JL(LabelRef(name + "_done"))
	body()
	SUBQ(U32(step), counter)
	JMP(LabelRef(name))
	Label(name + "_done")
}

// mulAdd works in tiles of up to six rows by two vectors: twelve sums hide the
// latency of FMA, and need only eight loads.
func (u unit) mulAdd() {
	TEXT("mulAdd"+u.name, NOSPLIT, "func(c, a, b *float32, rows, inner, columns, aRow, aStep int)")
	Pragma("noescape")
	c, a, rows := param("c"), param("a"), param("rows")
	stride, aRow, aStep := bytesParam("columns"), bytesParam("aRow"), bytesParam("aStep")
	for _, height := range []int{6, 4, 2, 1} {
		name := fmt.Sprint("rows", height)
		while(name, rows, height, func() {
			column := GP64()
			XORQ(column, column)
			Label(name + "_tile")
			sums := u.vectors(2 * height)
			eachSum := func(move func(sum reg.VecVirtual, m Mem)) {
				p := clone(c)
				ADDQ(column, p)
				for row := range height {
					move(sums[2*row], u.at(p, 0))
					move(sums[2*row+1], u.at(p, 1))
					ADDQ(stride, p)
				}
			}
			eachSum(func(sum reg.VecVirtual, m Mem) { VMOVUPS(m, sum) })
			b, inner := param("b"), param("inner")
			ADDQ(column, b)
			thirds := []reg.Register{clone(a)} // an address reaches three rows
			if height > 3 {
				lower := GP64()
				LEAQ(Mem{Base: a, Index: aRow, Scale: 2}, lower)
				ADDQ(aRow, lower)
				thirds = append(thirds, lower)
			}
			Label(name + "_step")
			pair := u.vectors(2)
			VMOVUPS(u.at(b, 0), pair[0])
			VMOVUPS(u.at(b, 1), pair[1])
			for row := range height {
				m, x := Mem{Base: thirds[row/3]}, u.vector()
				if row%3 > 0 {
					m.Index, m.Scale = aRow, uint8(row%3)
				}
				VBROADCASTSS(m, x)
				VFMADD231PS(pair[0], x, sums[2*row])
				VFMADD231PS(pair[1], x, sums[2*row+1])
			}
			for _, p := range thirds {
				ADDQ(aStep, p)
			}
			ADDQ(stride, b)
			DECQ(inner)
			JNZ(LabelRef(name + "_step"))
			eachSum(func(sum reg.VecVirtual, m Mem) { VMOVUPS(sum, m) })
			ADDQ(U32(2*u.bytes), column)
			CMPQ(column, stride)
			JL(LabelRef(name + "_tile"))
			for range height {
				ADDQ(stride, c)
				ADDQ(aRow, a)
			}
		})
	}
	VZEROUPPER()
	RET()
}

// eachSplit emits a loop over the splits, and gives body the fields of one.
func (u unit) eachSplit(name string, body func(left, right reg.Register, scale reg.VecVirtual)) {
	split, count := param("splits"), param("count")
	Label(name + "_split")
	left, right, scale := GP64(), GP64(), u.vector()
	MOVLQSX(Mem{Base: split}, left)
	MOVLQSX(Mem{Base: split, Disp: 4}, right)
	VBROADCASTSS(Mem{Base: split, Disp: 8}, scale)
	body(left, right, scale)
	ADDQ(U32(splitBytes), split)
	DECQ(count)
	JNZ(LabelRef(name + "_split"))
}

func (u unit) indexed(base, index reg.Register, v int) Mem { return u.at(base, v).Idx(index, 4) }

func (u unit) combine() {
	TEXT("combine"+u.name, NOSPLIT, "func(parent, sides *float32, splits *int32, count, size int) float32")
	Pragma("noescape")
	parent, sides, size := param("parent"), param("sides"), bytesParam("size")
	peak := u.vector()
	VXORPS(peak, peak, peak)
	for _, block := range u.blocks {
		name := fmt.Sprint("block", block)
		while(name, size, block*u.bytes, func() {
			sums := u.vectors(block)
			for _, sum := range sums {
				VXORPS(sum, sum, sum)
			}
			u.eachSplit(name, func(left, right reg.Register, scale reg.VecVirtual) {
				for v, sum := range sums {
					x := u.vector()
					VMULPS(u.indexed(sides, left, v), scale, x)
					VFMADD231PS(u.indexed(sides, right, v), x, sum)
				}
			})
			for v, sum := range sums {
				VMOVUPS(sum, u.at(parent, v))
				VMAXPS(sum, peak, peak)
			}
			ADDQ(U32(block*u.bytes), parent)
			ADDQ(U32(block*u.bytes), sides)
		})
	}
	if u.bytes == 64 {
		half := YMM()
		VEXTRACTF64X4(U8(1), peak, half)
		VMAXPS(half, peak.AsY(), peak.AsY())
	}
	reduce(peak, VMAXPS)
}

// reduce folds eight lanes into one with op, and returns that.
func reduce(v reg.VecVirtual, op func(...Op)) {
	x, other := v.AsX(), XMM()
	VEXTRACTF128(U8(1), v.AsY(), other)
	op(other, x, x)
	for _, lanes := range []U8{0b01001110, 0b10110001} {
		VPERMILPS(lanes, x, other)
		op(other, x, x)
	}
	VZEROUPPER()
	Store(x, ReturnIndex(0))
	RET()
}

func (u unit) spread() {
	TEXT("spread"+u.name, NOSPLIT, "func(parent, sides, outer *float32, splits *int32, count, size int)")
	Pragma("noescape")
	parent, sides, outer, size := param("parent"), param("sides"), param("outer"), bytesParam("size")
	for _, block := range u.blocks {
		name := fmt.Sprint("block", block)
		while(name, size, block*u.bytes, func() {
			held := u.vectors(block)
			for v, x := range held {
				VMOVUPS(u.at(parent, v), x)
			}
			u.eachSplit(name, func(left, right reg.Register, scale reg.VecVirtual) {
				for v, x := range held {
					scaled := u.vector()
					VMULPS(x, scale, scaled)
					for _, pair := range [][2]reg.Register{{left, right}, {right, left}} {
						sum := u.vector()
						VMOVUPS(u.indexed(outer, pair[0], v), sum)
						VFMADD231PS(u.indexed(sides, pair[1], v), scaled, sum)
						VMOVUPS(sum, u.indexed(outer, pair[0], v))
					}
				}
			})
			for _, p := range []reg.Register{parent, sides, outer} {
				ADDQ(U32(block*u.bytes), p)
			}
		})
	}
	VZEROUPPER()
	RET()
}

// eachVector emits a loop over size floats, 32 at a time, for the short
// routines below, which gain little from wider vectors.
func eachVector(body func(v int, at func(base reg.Register) Mem)) {
	size, offset := param("size"), GP64()
	XORQ(offset, offset)
	while("block", size, 32, func() {
		for v := range 4 {
			body(v, func(base reg.Register) Mem { return Mem{Base: base, Index: offset, Scale: 1, Disp: 32 * v} })
		}
		ADDQ(U32(128), offset)
	})
}

func broadcastParam(name string) reg.VecVirtual {
	v := YMM()
	VBROADCASTSS(Load(Param(name), XMM()), v)
	return v
}

func dot() {
	TEXT("dotAVX2", NOSPLIT, "func(x, y *float32, size int) float32")
	Pragma("noescape")
	x, y := param("x"), param("y")
	sums := []reg.VecVirtual{YMM(), YMM(), YMM(), YMM()}
	for _, sum := range sums {
		VXORPS(sum, sum, sum)
	}
	eachVector(func(v int, at func(reg.Register) Mem) {
		t := YMM()
		VMOVUPS(at(x), t)
		VFMADD231PS(at(y), t, sums[v])
	})
	VADDPS(sums[1], sums[0], sums[0])
	VADDPS(sums[3], sums[2], sums[2])
	VADDPS(sums[2], sums[0], sums[0])
	reduce(sums[0], VADDPS)
}

// update emits a loop that loads a vector of x, lets change alter it, and stores it.
func update(change func(t reg.VecVirtual, at func(reg.Register) Mem)) {
	Pragma("noescape")
	x := param("x")
	eachVector(func(_ int, at func(reg.Register) Mem) {
		t := YMM()
		VMOVUPS(at(x), t)
		change(t, at)
		VMOVUPS(t, at(x))
	})
	VZEROUPPER()
	RET()
}

func addScaled() {
	TEXT("addScaledAVX2", NOSPLIT, "func(x, y *float32, factor float32, size int)")
	y, factor := param("y"), broadcastParam("factor")
	update(func(t reg.VecVirtual, at func(reg.Register) Mem) { VFMADD231PS(at(y), factor, t) })
}

func multiply() {
	TEXT("multiplyAVX2", NOSPLIT, "func(x, y *float32, size int)")
	y := param("y")
	update(func(t reg.VecVirtual, at func(reg.Register) Mem) { VMULPS(at(y), t, t) })
}

func scale() {
	TEXT("scaleAVX2", NOSPLIT, "func(x *float32, factor float32, size int)")
	factor := broadcastParam("factor")
	update(func(t reg.VecVirtual, _ func(reg.Register) Mem) { VMULPS(factor, t, t) })
}
