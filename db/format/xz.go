package format

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"
)

const (
	maxDictionary  = 256 << 20 // xz -9 uses 64 MiB
	maxBlockHeader = 1024
)

var errDictionary = fmt.Errorf("the xz dictionary is larger than the limit of %d MiB; decompress the file first", maxDictionary>>20)

// openXZ also checks for the footer's last two bytes, since the decoder takes
// a file that is cut between blocks for a whole one.
func openXZ(r io.Reader) (io.Reader, error) {
	input := &xzInput{source: bufio.NewReaderSize(r, 8*maxBlockHeader)}
	decoder, err := xz.NewReader(bufio.NewReader(input))
	if err != nil {
		return nil, err
	}
	return readerFunc(func(p []byte) (int, error) {
		n, err := decoder.Read(p)
		if errors.Is(err, io.EOF) && string(input.tail[:]) != "YZ" {
			err = io.ErrUnexpectedEOF
		}
		return n, err
	}), nil
}

// An xzInput watches what the decoder reads, since that allocates whatever a block asks for.
type xzInput struct {
	source *bufio.Reader
	offset int64
	tail   [2]byte // the last bytes before any padding
}

func (in *xzInput) Read(p []byte) (int, error) {
	ahead, err := in.source.Peek(in.source.Size())
	if err != nil && !errors.Is(err, io.EOF) || len(ahead) == 0 {
		return 0, err
	}
	n := copy(p, ahead[:min(len(ahead), in.source.Size()-maxBlockHeader)])
	// Only the decoder knows where blocks start, but it is always at a multiple of four.
	for at := int(-in.offset & 3); at < n; at += 4 {
		if xzDictionary(ahead[at:]) > maxDictionary {
			return 0, errDictionary
		}
	}
	data := bytes.TrimRight(p[:n], "\x00")
	for _, c := range data[max(len(data)-2, 0):] {
		in.tail = [2]byte{in.tail[1], c}
	}
	in.offset += int64(n)
	return in.source.Discard(n)
}

// xzDictionary returns the memory that a block asks for, or 0 unless data starts with a block's header.
func xzDictionary(data []byte) int64 {
	// The decoder takes one filter, which follows the size, the flags and at most two varints.
	const lzma2Filter, filterEnd, unusedFlags = "\x21\x01", 22, 0x3F
	size := 4 * int(data[0]) // without its checksum
	if size == 0 || len(data) < size+4 || data[1]&unusedFlags != 0 {
		return 0
	}
	header := data[:size]
	at := bytes.LastIndex(header[:min(size-1, filterEnd)], []byte(lzma2Filter))
	if at < 0 || crc32.ChecksumIEEE(header) != binary.LittleEndian.Uint32(data[size:]) {
		return 0
	}
	bits := min(header[at+2], 40)
	return int64(2|bits&1) << (bits/2 + 11)
}
