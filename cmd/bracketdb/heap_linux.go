package main

import (
	"math"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"
)

const (
	hugeHeapDelay  = 100 * time.Millisecond // a shorter command would lose more than it gains
	hugeHeapPieces = 32
	hugePieceBytes = 8 << 20
)

func init() { time.AfterFunc(hugeHeapDelay, adviseHugePages) }

// adviseHugePages asks for huge pages for the next 256 MB of the heap. Most
// systems give them only on request, and the runtime makes none. One fault then
// serves for 512, and on a virtual machine faults are a fifth of an induction.
//
// The advice outlives the pieces, whose pages the heap uses next. They are never
// touched, but the runtime clears one that overlaps used memory, so each is small.
func adviseHugePages() {
	// Untouched pieces still count against these limits.
	for _, resource := range []int{syscall.RLIMIT_AS, syscall.RLIMIT_DATA} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) != nil || limit.Cur != math.MaxUint64 {
			return
		}
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // or each doubling of the heap would start a collection
	pieces := make([][]byte, hugeHeapPieces)
	for i := range pieces {
		pieces[i] = make([]byte, hugePieceBytes)
		_ = syscall.Madvise(pieces[i], syscall.MADV_HUGEPAGE) // it is only advice
	}
	clear(pieces)
	runtime.GC()
}
