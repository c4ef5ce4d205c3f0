// Package schemefile writes an explanation of a signature as a scheme file that
// a person can read: named steps, labelled parts, and tests.
package schemefile

import (
	"time"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/scheme/explain"
	"sigpost/internal/store/yamledit"
)

// File is a scheme that has yet to be written.
type File struct {
	Name, Title, About string
	// Nonce is the nonce's shape, such as hex(32), or empty for a UUID.
	Nonce     string
	Variables []Variable
	// Outputs hold the steps. The last result that a secret goes into is the signature.
	Outputs   []Output
	SortQuery bool
	Refusals  []Refusal
	Tests     []Test
}

// Variable is an input of the scheme. Its name must not be [IsReserved].
type Variable struct {
	Name, About string
	// Default is its value if it is not set, or empty.
	Default                      string
	Secret, Optional, PrivateKey bool
}

// Place is where an output goes, spelt as in the file.
type Place string

// The places.
const (
	InBody    Place = "body"
	InQuery   Place = "query"
	InHeaders Place = "headers"
)

// Output is something that the scheme adds to a request.
type Output struct {
	Place Place
	Name  string
	Text  explain.Text
	// Bare is set for a JSON member that has no quotes.
	Bare bool
	When string
}

// Refusal is a kind of request that the scheme must not sign.
type Refusal struct{ When, Message string }

// Test is a request, and what signing it must give.
type Test struct {
	Name      string
	Variables []Pair
	Time      time.Time
	Nonce     string
	Request   explain.Request
	// WantHeaders, WantURL and WantBody are left out if they are empty.
	WantHeaders       []Pair
	WantURL, WantBody string
}

// Pair is a name and its value.
type Pair struct{ Name, Value string }

// Render returns the file's text. It fails if no output depends on a secret.
func (f *File) Render() ([]byte, error) {
	w, err := newWriter(f)
	if err != nil {
		return nil, err
	}
	outputs := map[Place][]*yaml.Node{}
	for _, output := range f.Outputs {
		outputs[output.Place] = append(outputs[output.Place], w.output(output))
	}

	head := mapping()
	head.text("name", f.Name)
	head.text("title", f.Title)
	head.text("about", f.About)
	head.text("nonce", f.Nonce)
	variables := mapping()
	for _, v := range f.Variables {
		variables.put(v.Name, v.node())
	}
	placed := mapping()
	placed.flag("sort_query", f.SortQuery)
	for _, place := range []Place{InBody, InQuery, InHeaders} {
		placed.list(string(place), outputs[place])
	}
	return render(head, mapping().put("variables", variables.Node), mapping().list("steps", w.steps), placed, f.rules(), f.tests())
}

// render writes groups of keys with a blank line between them.
func render(groups ...object) ([]byte, error) {
	var text []byte
	for _, group := range groups {
		if len(group.Content) == 0 {
			continue
		}
		written, err := yamledit.Render(group.Node)
		if err != nil {
			return nil, err
		}
		text = append(append(text, '\n'), written...)
	}
	return text[1:], nil
}

func (v Variable) node() *yaml.Node {
	o := mapping().inline()
	if v.PrivateKey {
		o.text("key", "private")
	} else {
		o.flag("secret", v.Secret)
	}
	o.flag("optional", v.Optional)
	if v.Default != "" {
		o.code("default", explain.Quote(v.Default))
	}
	return o.text("about", v.About).Node
}

func (f *File) rules() object {
	var rules []*yaml.Node
	for _, refusal := range f.Refusals {
		rules = append(rules, mapping().text("when", refusal.When).text("error", refusal.Message).Node)
	}
	return mapping().list("rules", rules)
}

func (f *File) tests() object {
	var tests []*yaml.Node
	for _, test := range f.Tests {
		var headers []Pair
		for _, h := range test.Request.Headers {
			headers = append(headers, Pair(h))
		}
		request := mapping()
		request.text("method", test.Request.Method)
		request.text("url", test.Request.URL)
		request.pairs("headers", headers)
		request.text("body", test.Request.Body)
		want := mapping()
		want.pairs("headers", test.WantHeaders)
		want.text("url", test.WantURL)
		want.text("body", test.WantBody)

		o := mapping()
		o.text("name", test.Name)
		o.pairs("variables", test.Variables)
		if !test.Time.IsZero() {
			o.put("time", yamledit.Bare(test.Time.UTC().Format(time.RFC3339Nano)))
		}
		o.text("nonce", test.Nonce)
		o.put("request", request.Node)
		o.put("want", want.Node)
		tests = append(tests, o.Node)
	}
	return mapping().list("tests", tests)
}
