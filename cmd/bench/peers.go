package main

import (
	"fmt"
	"io"
	"path/filepath"
	"time"
)

// findPeers names each peer that was not given. One that was given and is not
// there is an error, lest a slip of the keyboard pass for a measurement.
func (b *bench) findPeers(stderr io.Writer) error {
	for _, peer := range []struct {
		name, flag, given string
		programs          []string // in the folder given; or one, which is the path given
	}{
		{"CWB", "cwb", b.cwb, []string{"cwb-encode", "cwb-makeall", "cqp", "cwb-scan-corpus"}},
		{"cclparser", "cclparser", b.cclparser, []string{"cclparser"}},
		{"ABL", "abl", b.abl, []string{"abl_align", "abl_cluster", "abl_select"}},
		{"EVALB", "evalb", b.evalb, []string{"evalb"}},
	} {
		if peer.given == "" {
			fmt.Fprintf(stderr, "%s is missing (-%s): its recorded time in units stands in, and no answer is checked against it\n", peer.name, peer.flag)
			continue
		}
		for _, program := range peer.programs {
			path, err := filepath.Abs(peer.given)
			if len(peer.programs) > 1 {
				path = filepath.Join(path, program)
			}
			if err == nil {
				b.peerPaths[program], err = findProgram(path)
			}
			if err != nil {
				return fmt.Errorf("-%s: %w", peer.flag, err)
			}
		}
	}
	return nil
}

func (b *bench) has(program string) bool { return b.peerPaths[program] != "" }

// peer returns a command line of one of the peers' programs.
func (b *bench) peer(program string, args ...string) command {
	return append(command{b.peerPaths[program]}, args...)
}

// recorded stands in for a peer that is missing, given its time in units on the full inputs.
func (b *bench) recorded(units float64) usage {
	return usage{Time: time.Duration(units * float64(b.unit)), recordedUnits: units}
}

// measureUnit times gzip -6 on big, which lets times be compared across machines.
func (b *bench) measureUnit() time.Duration {
	b.bigText()
	defer b.remove(output)
	b.unit = b.repeat(nil, command{"gzip", "-6", "-c", bigFile}).Time
	return b.unit
}
