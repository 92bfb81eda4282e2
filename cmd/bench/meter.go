package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// meterVariable makes this program a meter: it runs its arguments as a command,
// and writes the usage to the file that the variable names.
//
// Commands start from a fresh, small process because Linux charges a child with
// the peak memory that its parent had reached.
const meterVariable = "BENCH_USAGE_FILE"

func meter(ctx context.Context, c command) (status int) {
	u, err := watch(ctx, c)
	var data []byte
	if err == nil {
		data, err = json.Marshal(u)
	}
	if err == nil {
		err = os.WriteFile(os.Getenv(meterVariable), data, 0o600)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

func watch(ctx context.Context, c command) (u usage, err error) {
	if len(c) == 0 {
		return u, fmt.Errorf("%s is set, but there is no command to run", meterVariable)
	}
	cmd := exec.CommandContext(ctx, c[0], c[1:]...)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return u, err
	}
	done := make(chan error)
	go func() {
		err := cmd.Wait()
		u.Time = time.Since(start)
		done <- err
	}()
	samples := time.NewTicker(20 * time.Millisecond)
	defer samples.Stop()
	var heap int64
	for {
		select {
		case <-samples.C:
			kilobytes, _ := strconv.ParseInt(strings.TrimSuffix(procField(fmt.Sprint(cmd.Process.Pid, "/status"), "RssAnon"), " kB"), 10, 64)
			heap = max(heap, kilobytes<<10)
		case err := <-done:
			if err != nil {
				return u, err
			}
			u.CPU = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
			u.Resident, u.Heap = peakResident(cmd.ProcessState), heap
			return u, nil
		}
	}
}

// procField returns a value from a file under /proc, or "" if there is none.
func procField(file, name string) string {
	data, _ := os.ReadFile("/proc/" + file)
	for line := range strings.Lines(string(data)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
