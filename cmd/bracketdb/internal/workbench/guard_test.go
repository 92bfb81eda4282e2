package workbench

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
)

func TestGuard(t *testing.T) {
	open := newBench(t, Options{})
	locked := newBench(t, Options{Token: "se cret", Hosts: []string{"lab.example"}})
	for _, c := range []struct {
		bench            *Workbench
		request, headers string
		want             int
	}{
		{open, "GET localhost:8750/", "", 200},
		{open, "GET 127.0.0.1:8750/api/info", "", 200},
		{open, "GET [::1]:8750/page/js/main.js", "", 200},
		{open, "GET other.example:8750/", "", 403},
		{open, "GET localhost.other.example/", "", 403},
		{open, "GET 192.0.2.1/", "", 403},
		{open, "GET localhost/page/js", "", 404},
		{open, "GET localhost/page/%2e%2e/guard.go", "", 404},
		{open, "GET localhost/api/run", "", 405},

		{open, "POST localhost:1/api/run", "", 200},
		{open, "POST localhost:1/api/run", "Origin: http://localhost:1|Sec-Fetch-Site: same-origin", 200},
		{open, "POST localhost:1/api/run", "Origin: http://localhost:2", 403},
		{open, "POST localhost:1/api/run", "Origin: null", 403},
		{open, "POST localhost:1/api/run", "Sec-Fetch-Site: same-site", 403},
		{open, "POST localhost:1/api/run", "Sec-Fetch-Site: cross-site|Sec-Fetch-Dest: document", 403},
		{open, "POST localhost:1/api/run", "Content-Type: text/plain", 415},
		{open, "GET localhost/api/info", "Sec-Fetch-Site: cross-site", 403},
		{open, "GET localhost/", "Sec-Fetch-Site: cross-site|Sec-Fetch-Dest: iframe", 403},
		{open, "GET localhost/", "Sec-Fetch-Site: cross-site|Sec-Fetch-Dest: document", 200},

		{locked, "GET localhost/", "", 401},
		{locked, "GET lab.example/?token=guess", "", 401},
		{locked, "GET lab.example/?token=se+cret", "", 303},
		{locked, "GET lab.example/api/info?token=se+cret", "", 401},
		{locked, "POST lab.example/api/run", "Authorization: Bearer ", 401},
		{locked, "POST LAB.example/api/run", "Authorization: Bearer se cret", 200},
		{locked, "POST 192.0.2.1/api/run", "Authorization: Bearer se cret", 200},
		{locked, "POST other.example/api/run", "Authorization: Bearer se cret", 403},
		{locked, "POST lab.example/api/run", "Authorization: Bearer se cret|Origin: http://other.example", 403},
	} {
		method, address, _ := strings.Cut(c.request, " ")
		r := httptest.NewRequest(method, "http://"+address, strings.NewReader(`{"script": "HELP"}`))
		r.Header.Set("Content-Type", "application/json")
		for header := range strings.SplitSeq(c.headers, "|") {
			if name, value, ok := strings.Cut(header, ": "); ok {
				r.Header.Set(name, value)
			}
		}
		got := answer(c.bench, r)
		if got.Code != c.want || !strings.HasPrefix(got.Header().Get("Content-Security-Policy"), "default-src 'none';") {
			t.Errorf("%s with %q: status %d, want %d; headers %v", c.request, c.headers, got.Code, c.want, got.Header())
		}
	}
}

func TestTokenBecomesACookie(t *testing.T) {
	b := newBench(t, Options{Token: `a;b"c`})
	cookies := answer(b, httptest.NewRequest(http.MethodGet, "http://localhost/?token=a%3Bb%22c", nil)).Result().Cookies()
	if len(cookies) != 1 || !cookies[0].HttpOnly {
		t.Fatalf("the cookies are %v", cookies)
	}
	for _, want := range []int{http.StatusOK, http.StatusUnauthorized} {
		r := post("run", request{Script: "HELP"})
		r.AddCookie(cookies[0])
		if got := answer(b, r).Code; got != want {
			t.Errorf("with %v the status is %d, want %d", cookies[0], got, want)
		}
		cookies[0].Value += "x"
	}
}

// The policy stops these in Chromium; not every browser enforces all of it.
func TestPageMakesNoMarkupAndLoadsNothingFromOutside(t *testing.T) {
	forbidden := regexp.MustCompile(`innerHTML|outerHTML|insertAdjacentHTML|document\.write|\beval\(|https?://`)
	err := fs.WalkDir(page, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(page, path)
		if found := forbidden.FindString(strings.ReplaceAll(string(content), "http://www.w3.org/2000/svg", "")); found != "" {
			t.Errorf("%s holds %s", path, found)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
