//go:build unix

package main

import (
	"os"
	"runtime"
	"syscall"
)

func peakResident(state *os.ProcessState) (bytes int64) {
	used, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	bytes = int64(used.Maxrss) //nolint:unconvert // it has 32 bits on some systems
	if runtime.GOOS != "darwin" {
		bytes <<= 10
	}
	return bytes
}
