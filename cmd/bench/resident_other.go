//go:build !unix

package main

import "os"

// peakResident is unknown here: the state of a finished process holds only its times.
func peakResident(*os.ProcessState) int64 { return 0 }
