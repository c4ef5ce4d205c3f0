package soapui

import (
	"slices"
	"strconv"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
)

// maxLeaves keeps a request's list of checks readable.
const maxLeaves = 40

// fragment turns expected XML into a check for each value in it.
type fragment struct {
	setting func(string) string
	source  collections.Source
	checks  []collections.Check
}

// addFragmentChecks converts an XPath Match whose content is XML.
func addFragmentChecks(r *collections.Request, setting func(string) string) bool {
	path := oneLine(setting("path"))
	root, err := parseXML([]byte(strings.TrimSpace(setting("content"))))
	f := fragment{setting: setting}
	f.source, path = locate(path, "XPATH", r.URL)
	if err != nil || f.source == collections.FromXPath && isJSONView(path, r.URL) {
		return false
	}
	f.visit(root, path)
	return len(f.checks) <= maxLeaves && !slices.ContainsFunc(f.checks, func(c collections.Check) bool { return !imported.AddCheck(r, c) })
}

func (f *fragment) visit(e *element, path string) {
	for _, attr := range e.attrs {
		if f.source == collections.FromXPath && attr.Name.Space == "" && attr.Name.Local != "xmlns" {
			f.expect(path+"/@"+attr.Name.Local, attr.Value)
		}
	}
	if len(e.children) == 0 && (f.source == collections.FromXPath || e.word() != "") { // in JSON, empty may be null, "" or []
		f.expect(path, e.word())
	}
	seen := map[string]int{}
	for _, child := range e.children {
		name := child.name.Local
		seen[name]++
		switch {
		case len(f.checks) > maxLeaves:
		case f.source == collections.FromXPath:
			f.visit(child, path+"/*:"+name+"["+strconv.Itoa(seen[name])+"]")
		case name == "e":
			f.visit(child, path+"["+strconv.Itoa(seen[name]-1)+"]")
		default:
			f.visit(child, path+"."+name)
		}
	}
}

func (f *fragment) expect(path, text string) {
	f.checks = append(f.checks, withContent(collections.Check{Source: f.source, Path: path}, text, f.setting))
}
