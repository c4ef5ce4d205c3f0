package diagnose

import (
	"net/http"
	"slices"
	"strings"

	"sigpost/internal/convert/paste"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// absentBody stands in for a body that is known to have been sent, so that a
// signature of no body is not taken for a valid one.
const absentBody = "(not in the paste)"

// reading is one request that a paste may stand for.
type reading struct {
	paste.Reading
	// guessed is set if it has a method or a URL that nothing in the paste suggests.
	guessed bool
}

func (d *diagnosis) readings() []reading {
	const mostGuessedAt = 4
	var readings []reading
	for _, r := range d.pasted.Readings {
		if d.pasted.Lacks(paste.Body) && d.pasted.Length > len("{}") {
			r.Request.Body = eval.Plain(absentBody)
		}
		readings = append(readings, reading{Reading: r})
	}
	for _, r := range readings[:min(len(readings), mostGuessedAt)] {
		for _, request := range d.guesses(r.Request) {
			r.Request = request
			r.guessed = true
			readings = append(readings, r)
		}
	}
	return readings
}

// guesses fills in a method and a URL that the paste lacks, with each method and
// with the URLs of the scheme's own examples. Only a signature can confirm one.
func (d *diagnosis) guesses(request eval.Request) []eval.Request {
	urls := []taint.Text{request.URL}
	pasted, _ := weburl.Split(request.URL) // the paste has checked it
	for _, test := range d.given.Scheme.Definition().Tests {
		example, err := weburl.Split(eval.Plain(test.URL))
		if err != nil || !d.pasted.Lacks(paste.URL) {
			continue
		}
		if !d.pasted.Lacks(paste.Host) {
			example.Host = pasted.Host
		}
		urls = append(urls, example.Text())
	}
	methods := []string{request.Method}
	if d.pasted.Lacks(paste.Method) {
		methods = append(methods, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete)
	}
	var requests []eval.Request
	for _, url := range urls {
		for _, method := range slices.Compact(methods) {
			guess := request
			guess.Method = method
			guess.URL = url
			requests = append(requests, guess)
		}
	}
	return requests[1:]
}

// address names the request in a sentence, without its query, which may hold a key.
func (q *inquiry) address() string {
	path, _, _ := strings.Cut(q.url.Path.String(), "?")
	return q.Request.Method + " " + brief(taint.Plain(path))
}
