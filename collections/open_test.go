package collections

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestBrokenFileIsReportedWhileTheRestOpen(t *testing.T) {
	for text, want := range map[string]string{
		"url: a\nmethd: GET": `:2: unknown key "methd" (did you mean "method"?)`,
		"name: a\n<<<<<<< HEAD\nurl: a\n=======\n>>>>>>> b": ":2: git conflict marker",
		"name: a\nmethod: GET\nurl: {{base}}/x\n":           ":3: not valid YAML: put a value that starts with {{ in quotes",
		"url: {{base}}":                              "put it in quotes",
		"url: a\nbody: {\"a\": 1}":                   ":2: body must be text",
		"body: a\nform: {a: b}":                      `:2: "body" and "form" cannot be used together`,
		"url: a\nurl: b":                             `:2: "url" appears twice`,
		"capture:\n  a: {json: $.a[0]}":              "put a value in double quotes if it holds a comma, a bracket",
		"headers:\n\tA: b":                           "indent with spaces",
		"- a":                                        "must be a mapping",
		"headers: [{value: a}]":                      `needs "name"`,
		"auth: bearer":                               "auth must be none, or a mapping",
		"auth: {type: bearer, password: a}":          `unknown key "password"`,
		"capture: {id: {secret: true}}":              `capture "id" needs one of`,
		"expect: [{equals: 1}]":                      "a check needs one of",
		"expect: [{status: ok}]":                     "status must be a code",
		"expect: [{status: []}]":                     "status must be a code",
		"expect: [{status: 200, equals: 1}]":         `"equals" does not go beside "status"`,
		"expect: [{json: $.a, equals: 1, count: 1}]": "write two checks",
		"expect: [{json: $.a, count: many}]":         "count must be a whole number",
		"expect: [{json: $.a, contains: }]":          "contains needs a value",
		"expect: [{body: {}}]":                       "a body check needs",
		"expect: [{time: 500}]":                      "time must be a duration",
	} {
		c := open(t, newDir(t, files{"bad.yaml": text, "good.yaml": "url: a"}))
		if paths(c) != "good.yaml" || len(c.Problems) != 1 || c.Problems[0].Path != "bad.yaml" {
			t.Fatalf("%q: opened %s, with problems %v", text, paths(c), c.Problems)
		}
		fails(t, c.Problems[0], want)
	}
}

func TestBrokenFolderStopsOnlyItsOwnRequests(t *testing.T) {
	dir := newDir(t, files{"a/_folder.yml": "singing: none", "a/b/r.yaml": "url: a", "ab/r.yaml": "url: a"})
	alone, err := OpenPath(dir, "a/b/r.yaml")
	check(t, err)
	c := open(t, dir)
	for _, c := range []*Collection{c, alone} {
		_, err := c.Settings(c.Request("a/b/r.yaml"))
		fails(t, err, `a/_folder.yml:1: unknown key "singing"`)
	}
	_, err = c.Settings(c.Request("ab/r.yaml"))
	check(t, err)
}

func TestEncodingsReadAlike(t *testing.T) {
	const text = "name: Café\nmethod: post\nurl: a\nvariables: {n: 10.00, b: TRUE}\nbody: |\n  x\n  y\n"
	want := &Request{Path: "r.yaml", Name: "Café", Method: "POST", URL: "a", Body: Body{Text: "x\ny\n"}}
	want.Variables = []Variable{{"n", "10.00"}, {"b", "TRUE"}}
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	check(t, err)
	for _, variant := range []string{text, "\ufeff" + text, strings.ReplaceAll(text, "\n", "\r\n"), wide} {
		if got := open(t, newDir(t, files{"r.yaml": variant})).Request("r.yaml"); !got.Equal(want) {
			t.Errorf("%q reads as %+v", variant, got)
		}
	}
}

func TestRunOrderAndSkippedNames(t *testing.T) {
	c := open(t, newDir(t, files{
		"b.yaml": "", "a.YML": "", "first.yaml": "order: -5", "last.yaml": "order: 10", "c/schemes/r.yaml": "",
		"d/_folder.yaml": "order: 2", "d/r.yaml": "", "notes.txt": "[", ".hidden.yaml": "[", ".git/x.yaml": "[",
		"node_modules/x.yaml": "[", "schemes/x.yaml": "[", "other/sigpost.yaml": "", "other/r.yaml": "",
	}))
	same(t, c.Problems, nil)
	same(t, paths(c), "first.yaml a.YML b.yaml c/schemes/r.yaml d/r.yaml last.yaml")
}

func TestOpenPathReadsOnlyItsTarget(t *testing.T) {
	dir := newDir(t, files{"a/_folder.yaml": "name: A", "a/b/r.yaml": "", "a/b/s.yaml": "", "a/bad.yaml": "[", "notes.txt": ""})
	for name, want := range map[string]string{"a/b/r.yaml": "a/b/r.yaml", "a/b": "a/b/r.yaml a/b/s.yaml"} {
		found, target, err := Locate(filepath.Join(dir, name))
		check(t, err)
		same(t, []string{found, target}, []string{dir, name})
		c, err := OpenPath(found, target)
		check(t, err)
		same(t, paths(c), want)
		same(t, c.Problems, nil)
		same(t, c.Ancestors(name)[0].Name, "A")
	}
	for target, want := range map[string]string{"a/bad.yaml": "a/bad.yaml:1:", "notes.txt": "not a request", "..": "outside"} {
		_, err := OpenPath(dir, target)
		fails(t, err, want)
	}
}

func TestMissingCollection(t *testing.T) {
	_, err := Open(t.TempDir())
	same(t, errors.Is(err, ErrNotFound), true)
	_, _, err = Locate(t.TempDir())
	same(t, errors.Is(err, ErrNotFound), true)
	_, _, err = Locate(filepath.Join(newDir(t, nil), "absent.yaml"))
	same(t, errors.Is(err, fs.ErrNotExist), true)
}

func TestManifestWithoutID(t *testing.T) {
	dir := newDir(t, files{"sigpost.yaml": "version: 1\n"})
	c := open(t, dir)
	same(t, open(t, dir).ID, c.ID)
	_, err := c.SaveManifest(c.Manifest)
	check(t, err)
	moved := filepath.Join(t.TempDir(), "moved")
	check(t, os.Rename(dir, moved))
	same(t, open(t, moved).ID, c.ID)
	same(t, open(t, newDir(t, files{"sigpost.yaml": ""})).ID == c.ID, false)
}

func BenchmarkOpen(b *testing.B) {
	for _, count := range []int{500, 5000} {
		content := files{}
		for i := range count {
			content[fmt.Sprintf("f%d/r%d.yaml", i/50, i)] = "name: Pay\nmethod: POST\nurl: \"{{base}}/pay\"\n" +
				"headers:\n  - {name: Content-Type, value: application/json}\nbody: '{\"a\":1}'\nexpect:\n  - {status: 201}\n"
		}
		dir := newDir(b, content)
		for name, target := range map[string]string{"all": "", "one": "f0/r0.yaml"} {
			b.Run(fmt.Sprint(name, "-of-", count), func(b *testing.B) {
				for b.Loop() {
					_, err := OpenPath(dir, target)
					check(b, err)
				}
			})
		}
	}
}
