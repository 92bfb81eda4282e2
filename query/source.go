package query

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"bracketdb/db/corpus"
	"bracketdb/db/format"
	"bracketdb/induce/method"
	"bracketdb/query/internal/bql"
	"bracketdb/query/internal/files"
)

// streamPath stands for Request.Input and Request.Output.
const streamPath = "-"

var errNoFiles = errors.New("this database may not read or write other files")

func formatNames(except ...format.Format) []string {
	names := []string{"auto"}
	for _, f := range format.Formats() {
		if !slices.Contains(except, f) {
			names = append(names, string(f))
		}
	}
	return names
}

// readOptions are the options of every statement that reads files.
var readOptions = []method.Option{
	textOption("format", "auto", "the files' format", formatNames()...),
	textOption("encoding", "auto", "the files' encoding, by any usual name"),
	boolOption("skip_bad", false, "leave out malformed sentences, and count them"),
	{Name: "header", Default: corpus.Int(0), Help: "lines to pass over above the data; guessed unless given", Max: 1e9},
	textOption("columns", "", "vertical: the layer of each column, as in 'word tag lemma'"),
	textOption("separator", "", "tagged: what joins word and tag"),
	boolOption("lemmas", false, "penn: leaves are word-lemma; guessed unless given"),
	boolOption("unlabelled", false, "penn: brackets have no labels"),
}

// A source is the path of a statement that reads files, and how to read them.
type source struct {
	path    string
	options format.Options
}

// source takes the values of readOptions from options.
func (a *arguments) source(path *bql.Term, options method.Options) source {
	unlessAuto := func(name string) string {
		if value := options[name].String(); value != "auto" {
			return value
		}
		return ""
	}
	s := source{a.path(path), format.Options{
		Format: format.Format(unlessAuto("format")), Encoding: unlessAuto("encoding"), SkipBad: options["skip_bad"].Bool(),
		Separator: options["separator"].String(), Unlabelled: options["unlabelled"].Bool(),
	}}
	if a.givenOption("columns") != nil {
		s.options.Columns = strings.Fields(strings.ReplaceAll(options["columns"].String(), ",", " "))
	}
	if a.givenOption("header") != nil {
		s.options.Header = new(options["header"].Int())
	}
	if a.givenOption("lemmas") != nil {
		s.options.Lemmas = new(options["lemmas"].Bool())
	}
	return s
}

func (a *arguments) path(t *bql.Term) string {
	if a.text(t) == "" {
		a.fail(t.Errorf("the path is empty"))
	}
	return t.Value.String()
}

// files lists what the source's path means, and notes what it passes over.
func (s source) files(x *execution) ([]string, error) {
	switch {
	case s.path == streamPath && x.request.Input == nil:
		return nil, errors.New("there is no input for '-' to read")
	case s.path == streamPath:
		return []string{streamPath}, nil
	case x.noFiles:
		return nil, errNoFiles
	}
	paths, passedOver, err := format.Find(files.LocalGlob(s.path))
	if at := slices.IndexFunc(paths, x.isDatabase); at >= 0 && len(paths) > 1 {
		passedOver = append(passedOver, paths[at])
		paths = slices.Delete(paths, at, at+1)
	} else if at >= 0 {
		return nil, fmt.Errorf("%s is the database itself", paths[at])
	}
	if len(passedOver) > 0 {
		x.note("passed over %s", someOf(passedOver))
	}
	return paths, err
}

// A reading is the reports of the files of one statement, summed.
type reading struct {
	formats, encodings []string
	skipped            int
	notes              []string
	firstNote          map[string]string // by the text that follows the file's name
	repeats            map[string]int    // of each note, in other files
}

// read passes on the sentences of one of the source's files.
func (s source) read(ctx context.Context, x *execution, file string, sum *reading, yield func(*corpus.Sentence) error) (err error) {
	var report format.Report
	if s.path == streamPath {
		report, err = format.Read(ctx, cmp.Or(x.request.InputName, "stdin"), x.request.Input, s.options, yield)
	} else {
		report, err = format.ReadFile(ctx, file, s.options, yield)
	}
	if report.Format != "" && !slices.Contains(sum.formats, string(report.Format)) {
		sum.formats = append(sum.formats, string(report.Format))
	}
	if report.Encoding != "" && !slices.Contains(sum.encodings, report.Encoding) {
		sum.encodings = append(sum.encodings, report.Encoding)
	}
	sum.skipped += report.Skipped
	for _, note := range report.Notes {
		sum.addNote(file, note)
	}
	return err
}

func (r *reading) addNote(file, note string) {
	if r.repeats == nil {
		r.firstNote, r.repeats = map[string]string{}, map[string]int{}
	}
	message := strings.TrimPrefix(note, file)
	if first, seen := r.firstNote[message]; seen {
		r.repeats[first]++
		return
	}
	r.firstNote[message], r.notes = note, append(r.notes, note)
}

// report passes the readers' notes on, once for all the files that gave the same.
func (r *reading) report(x *execution) {
	const most = 20
	for _, note := range r.notes[:min(len(r.notes), most)] {
		if others := r.repeats[note]; others > 0 {
			note += " (likewise " + plural(others, "other file") + ")"
		}
		x.note("%s", note)
	}
	if len(r.notes) > most {
		x.note("and %d more notes like these", len(r.notes)-most)
	}
}
