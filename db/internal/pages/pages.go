// Package pages checks the B+tree of a bbolt file before bbolt walks it.
//
// bbolt checksums only its two meta pages and trusts the rest. One changed byte
// can send it round a cycle until the stack overflows, or let it write over
// live data. Our tree has one small entry for each blob, so checking all of it
// costs a read per blob. The layout is that of bbolt's file format 2.
package pages

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
)

const (
	headerSize, elementSize, bucketSize = 16, 16, 16
	branchPage, leafPage, freelistPage  = 0x01, 0x02, 0x10
	bucketElement                       = 0x01
	maxDepth                            = 32
)

var order = binary.NativeEndian

type checker struct {
	file     io.ReaderAt
	pageSize uint64
	used     []bool
}

// Check verifies the pages of the given transaction in a file of so many bytes,
// and the free list too if the file is to be written.
func Check(file io.ReaderAt, fileSize int64, pageSize, txID int, freelist bool) error {
	meta := make([]byte, 64)
	if _, err := file.ReadAt(meta, int64(txID%2*pageSize+headerSize)); err != nil {
		return err
	}
	root, free, count := order.Uint64(meta[16:]), order.Uint64(meta[32:]), order.Uint64(meta[40:])
	if count < 2 || count > uint64(fileSize)/uint64(pageSize) {
		return fmt.Errorf("it is cut short: it has %d of %d bytes", fileSize, count*uint64(pageSize))
	}
	c := checker{file: file, pageSize: uint64(pageSize), used: make([]bool, count)}
	c.used[0], c.used[1] = true, true
	if err := c.tree(root, 0); err != nil || !freelist {
		return err
	}
	return c.freelist(free)
}

// A page is a run of the file's pages, or a bucket inlined in a value.
type page struct {
	*io.SectionReader
	head []byte // the first bytes, read ahead
}

func (p page) bytes(at, n uint64) ([]byte, error) {
	switch {
	case at+n > uint64(p.Size()):
		return nil, fmt.Errorf("an entry lies outside its page")
	case n == 0: // a SectionReader gives EOF at its end, even for no bytes
		return nil, nil
	case at+n <= uint64(len(p.head)):
		return p.head[at : at+n], nil
	}
	data := make([]byte, n)
	_, err := p.ReadAt(data, int64(at))
	return data, err
}

func (p page) kind() uint16  { return order.Uint16(p.head[8:]) }
func (p page) count() uint64 { return uint64(order.Uint16(p.head[10:])) }

func (c *checker) claim(id, n uint64) error {
	for i := range n {
		if id >= uint64(len(c.used)) || id+i >= uint64(len(c.used)) || c.used[id+i] {
			return fmt.Errorf("page %d is out of range or used twice", id+i)
		}
		c.used[id+i] = true
	}
	return nil
}

func (c *checker) page(id uint64) (page, error) {
	if err := c.claim(id, 1); err != nil {
		return page{}, err
	}
	head := make([]byte, min(c.pageSize, 512))
	if _, err := c.file.ReadAt(head, int64(id*c.pageSize)); err != nil {
		return page{}, err
	}
	if order.Uint64(head) != id {
		return page{}, fmt.Errorf("page %d bears another number", id)
	}
	overflow := uint64(order.Uint32(head[12:]))
	return page{io.NewSectionReader(c.file, int64(id*c.pageSize), int64((1+overflow)*c.pageSize)), head}, c.claim(id+1, overflow)
}

func (c *checker) tree(id uint64, depth int) error {
	p, err := c.page(id)
	if err != nil {
		return err
	}
	return c.node(p, depth)
}

func (c *checker) node(p page, depth int) error {
	if depth > maxDepth || p.kind() != leafPage && (p.kind() != branchPage || p.count() == 0) {
		return fmt.Errorf("a page of the tree is neither a branch nor a leaf")
	}
	var previous []byte
	for i := range p.count() {
		at := headerSize + i*elementSize
		element, err := p.bytes(at, elementSize)
		if err != nil {
			return err
		}
		field := func(n int) uint64 { return uint64(order.Uint32(element[4*n:])) }
		offset, keySize := field(0), field(1)
		if p.kind() == leafPage {
			offset, keySize = field(1), field(2)
		}
		key, err := p.bytes(at+offset, keySize)
		if err != nil {
			return err
		}
		if bytes.Compare(previous, key) >= 0 {
			return fmt.Errorf("the keys of a page are out of order")
		}
		previous = key
		switch value := at + offset + keySize; {
		case p.kind() == branchPage:
			err = c.tree(order.Uint64(element[8:]), depth+1)
		case field(0)&bucketElement != 0:
			err = c.bucket(p, value, field(3), depth+1)
		default:
			_, err = p.bytes(value+field(3), 0)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) bucket(parent page, at, size uint64, depth int) error {
	value, err := parent.bytes(at, size)
	if err != nil {
		return err
	}
	if size >= bucketSize && order.Uint64(value) != 0 {
		return c.tree(order.Uint64(value), depth)
	}
	if size < bucketSize+headerSize || order.Uint16(value[bucketSize+8:]) != leafPage {
		return fmt.Errorf("a bucket is malformed")
	}
	inline := value[bucketSize:]
	return c.node(page{io.NewSectionReader(bytes.NewReader(inline), 0, int64(len(inline))), inline}, depth)
}

func (c *checker) freelist(id uint64) error {
	p, err := c.page(id)
	if err != nil {
		return err
	}
	at, count := uint64(headerSize), p.count()
	if count == 0xffff { // too many for the header: the first entry is the count
		at, count = at+8, order.Uint64(p.head[at:])
	}
	if p.kind() != freelistPage || count > uint64(len(c.used)) {
		return fmt.Errorf("the list of free pages is malformed")
	}
	ids, err := p.bytes(at, 8*count)
	for ; err == nil && len(ids) > 0; ids = ids[8:] {
		err = c.claim(order.Uint64(ids), 1)
	}
	return err
}

// HasMagic reports whether the file at path starts as a bbolt file does.
func HasMagic(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	magic := make([]byte, 4)
	_, err = file.ReadAt(magic, headerSize)
	return err == nil && order.Uint32(magic) == 0xED0CDAED
}
