package workbench

import (
	"bytes"
	"encoding/json"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"bracketdb/cmd/bracketdb/internal/synthetic"
	"bracketdb/query"
)

// endless runs for many minutes on the corpus of withCorpus, and reports progress.
const endless = "EVALUATE abl AGAINST c.gold WITH seed = 1..10000"

const testSentences = 300

func newBench(t testing.TB, options Options) *Workbench {
	t.Helper()
	b, err := New(filepath.Join(t.TempDir(), "test.db"), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { b.Close() })
	return b
}

// withCorpus returns a workbench whose database holds a synthetic treebank, c.
func withCorpus(t testing.TB, options Options) *Workbench {
	t.Helper()
	b := newBench(t, options)
	outside(t, b, "IMPORT '-' INTO c", synthetic.Treebank(testSentences))
	return b
}

// outside runs a script on a handle of its own, as the command line would, and returns the last first cell.
func outside(t testing.TB, b *Workbench, script, input string) (cell string) {
	t.Helper()
	d, err := query.Open(b.path, query.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	err = d.Run(t.Context(), query.Request{Script: script, Input: strings.NewReader(input)}, func(r *query.Result) error {
		for row := range r.Rows() {
			cell = row[0].String()
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return cell
}

func post(route string, body request) *http.Request {
	text, _ := json.Marshal(body)
	return postRaw(route, "application/json", text)
}

func postRaw(route, contentType string, body []byte) *http.Request {
	r := httptest.NewRequest(http.MethodPost, "http://localhost/api/"+route, bytes.NewReader(body))
	r.Header.Set("Content-Type", contentType)
	return r
}

func upload(script, name, content string) *http.Request {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	text, _ := json.Marshal(request{Script: script})
	_ = form.WriteField("request", string(text))
	file, _ := form.CreateFormFile("input", name)
	_, _ = file.Write([]byte(content))
	form.Close()
	return postRaw("run", form.FormDataContentType(), body.Bytes())
}

// answer calls the handler directly: nothing goes over a network.
func answer(b *Workbench, r *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	b.ServeHTTP(w, r)
	return w
}

// outcome returns the last result of an answer, and its error if it has one.
func outcome(t testing.TB, b *Workbench, r *http.Request) (last result, failed failure) {
	t.Helper()
	for lines := json.NewDecoder(answer(b, r).Body); lines.More(); {
		var e event
		if err := lines.Decode(&e); err != nil {
			t.Fatal(err)
		}
		if e.Result != nil {
			last = *e.Result
		}
		if e.Error != nil {
			failed = *e.Error
		}
	}
	return last, failed
}
