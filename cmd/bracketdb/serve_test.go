package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"net/netip"
	"strings"
	"testing"
)

func TestOnlyLoopbackGoesWithoutAToken(t *testing.T) {
	for address, needed := range map[string]bool{"127.0.0.1": false, "::1": false, "::ffff:127.0.0.1": false, "0.0.0.0": true, "::": true, "192.0.2.1": true} {
		parsed := netip.MustParseAddr(address)
		if token := chooseToken(parsed, nil, ""); (len(token) >= 20) != needed {
			t.Errorf("the token for %s is %q", address, token)
		}
		if chooseToken(parsed, nil, "mine") != "mine" || chooseToken(parsed, []string{"lab.example"}, "") == "" {
			t.Errorf("%s ignores a given token, or has none behind a proxy", address)
		}
	}
}

func TestServeRefusesWhatItCannotServe(t *testing.T) {
	t.Chdir(t.TempDir())
	saveFile(t, "notes.txt", strings.Repeat("no database\n", 2000))
	for line, want := range map[string]int{
		"notes.txt": statusError, "none.db --read-only": statusError, "none.db --listen 8750": statusUsage, "none.db --timeout 0s": statusUsage,
	} {
		if got := invoke(t, "", strings.Fields("serve --listen 127.0.0.1:0 "+line)...); got.status != want || got.stderr == "" {
			t.Errorf("%s: status %d, want %d: %s", line, got.status, want, got.stderr)
		}
	}
}

func TestServePrintsItsAddressAndStopsWhenAsked(t *testing.T) {
	enterFolder(t, 5)
	t.Setenv(tokenVariable, "mine")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	messages, stderr := io.Pipe()
	status := make(chan int, 1)
	go func() {
		defer stderr.Close()
		status <- run(ctx, []string{"serve", "test.db", "--listen", "127.0.0.1:0"}, strings.NewReader(""), io.Discard, stderr)
	}()
	line, _ := bufio.NewReader(messages).ReadString('\n')
	messages.Close()
	_, address, _ := strings.Cut(strings.TrimSpace(line), " is at ")
	base, found := strings.CutSuffix(address, "?token=mine")
	if !found || !strings.HasPrefix(base, "http://127.0.0.1:") {
		t.Fatalf("it printed %q", line)
	}
	for token, want := range map[string]string{"mine": `"exists":true`, "other": "needs its token"} {
		request, _ := http.NewRequestWithContext(ctx, http.MethodGet, base+"api/info", nil)
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		if response.Body.Close(); !strings.Contains(string(body), want) {
			t.Errorf("with the token %s it says %s", token, body)
		}
	}
	if interrupt(); <-status != 0 {
		t.Error("an interrupt is the usual way to stop, and no error")
	}
}
