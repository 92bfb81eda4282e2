package index

import (
	"encoding/binary"
	"unsafe"
)

// Bytes is stored bytes that are verified as they are read, so that a look-up
// pays only for the part that it touches.
type Bytes struct {
	data   []byte
	verify func(from, to int)
}

// NewBytes wraps data. Verify, unless nil, is called before any range is read.
// It must be safe for concurrent use, and must not return if the range is damaged.
func NewBytes(data []byte, verify func(from, to int)) Bytes { return Bytes{data, verify} }

// Len returns the number of bytes.
func (b Bytes) Len() int { return len(b.data) }

// Slice returns a range of the bytes, in place.
func (b Bytes) Slice(from, to int) []byte {
	if b.verify != nil {
		b.verify(from, to)
	}
	return b.data[from:to:to]
}

// All returns all the bytes, in place.
func (b Bytes) All() []byte { return b.Slice(0, len(b.data)) }

// An Array is Bytes read as little-endian 32-bit integers.
type Array struct{ Bytes Bytes }

var littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// NewArray returns an Array that may share the memory of values.
func NewArray(values []uint32) Array {
	if littleEndian {
		return Array{Bytes{data: unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 4*len(values))}}
	}
	data := make([]byte, 0, 4*len(values))
	for _, value := range values {
		data = binary.LittleEndian.AppendUint32(data, value)
	}
	return Array{Bytes{data: data}}
}

// Len returns the number of integers.
func (a Array) Len() int { return a.Bytes.Len() / 4 }

// At returns one integer. To read many in a row, Slice is much cheaper.
func (a Array) At(i int) uint32 { return binary.LittleEndian.Uint32(a.Bytes.Slice(4*i, 4*i+4)) }

// Slice returns a range of the integers, which must not be changed. It is in
// place unless the bytes are unaligned or the processor is big-endian.
func (a Array) Slice(from, to int) []uint32 {
	data := a.Bytes.Slice(4*from, 4*to)
	if len(data) == 0 {
		return nil
	}
	if start := unsafe.Pointer(&data[0]); littleEndian && uintptr(start)%4 == 0 {
		return unsafe.Slice((*uint32)(start), to-from)
	}
	values := make([]uint32, to-from)
	for i := range values {
		values[i] = binary.LittleEndian.Uint32(data[4*i:])
	}
	return values
}

// All returns all the integers, as Slice does.
func (a Array) All() []uint32 { return a.Slice(0, a.Len()) }
