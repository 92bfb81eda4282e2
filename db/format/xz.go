package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/ulikunitz/xz"
)

const maxDictionary = 256 << 20 // xz -9 uses 64 MiB

var errDictionary = fmt.Errorf("the xz dictionary is larger than the limit of %d MiB; decompress the file first", maxDictionary>>20)

// openXZ also checks for the footer's last two bytes, since the decoder takes
// a file that is cut between blocks for a whole one.
func openXZ(r io.Reader) (io.Reader, error) {
	var tail [2]byte
	decoder, err := xz.NewReader(bufio.NewReader(readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		data := bytes.TrimRight(p[:n], "\x00") // padding may follow the footer
		for _, c := range data[max(len(data)-2, 0):] {
			tail = [2]byte{tail[1], c}
		}
		return n, err
	})))
	if err != nil {
		return nil, err
	}
	return readerFunc(func(p []byte) (int, error) {
		n, err := decoder.Read(p)
		if errors.Is(err, io.EOF) && string(tail[:]) != "YZ" {
			err = io.ErrUnexpectedEOF
		}
		return n, err
	}), nil
}

// xzDictionary returns the memory that the first block asks for, which the
// decoder would allocate unseen.
func xzDictionary(head []byte) int64 {
	const blockStart, lzma2Filter = 12, "\x21\x01"
	if len(head) <= blockStart {
		return 0
	}
	header := head[blockStart:min(len(head), blockStart+4*int(head[blockStart]))]
	at := bytes.LastIndex(header, []byte(lzma2Filter))
	if at < 0 || at+2 >= len(header) {
		return 0
	}
	bits := min(header[at+2], 40)
	return int64(2|bits&1) << (bits/2 + 11)
}
