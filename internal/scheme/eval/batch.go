package eval

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/text/weburl"
)

// maxBatch is the most items that one body may have.
const maxBatch = 1000

// Item is the outcome for one item of a batch.
type Item struct {
	Path     string
	Problems []Problem
	trace    Trace
}

// Items splits a batch into requests that each have one item as their body. A
// scheme with no batch has the request itself.
func (s *Scheme) Items(request Request) ([]Request, error) {
	if s.def.Batch == "" {
		return []Request{request}, nil
	}
	body, nodes, err := batchItems(request.Body, s.def.Batch)
	items := make([]Request, len(nodes))
	for i, node := range nodes {
		items[i] = request
		items[i].Body = body.Raw(node)
	}
	return items, err
}

// batchItems insists that every entry of the list is an item, so that none goes unchecked.
func batchItems(text Text, path string) (*document.Document, []*document.Node, error) {
	body, err := document.Parse(text)
	if err != nil {
		return nil, nil, fmt.Errorf("the body %w", err)
	}
	list, inner, _ := strings.Cut(path, "*.")
	if inner != "" {
		list += "*"
	}
	entries := body.Root.FindAll(list)
	if len(entries) == 0 || len(entries) > maxBatch {
		return nil, nil, fmt.Errorf("the body has %d items at %s, and must have from 1 to %d", len(entries), path, maxBatch)
	}
	items := make([]*document.Node, len(entries))
	for i, entry := range entries {
		items[i], err = entry.Find(inner)
		switch {
		case err != nil:
			return nil, nil, fmt.Errorf("%s %w", entry.Path(), err)
		case items[i] == nil || !items[i].Nested():
			return nil, nil, fmt.Errorf("%s has no %s", entry.Path(), cmp.Or(inner, "members"))
		}
	}
	return body, items, nil
}

// signBatch returns the first item's trace, with the whole body.
func (p *plan) signBatch(request Request, url weburl.URL, params Params) (*Signed, error) {
	body, nodes, err := batchItems(request.Body, p.def.Batch)
	if err != nil {
		// The steps of an empty item still show what the scheme will do.
		shown, failure := p.sign(Request{Method: request.Method, URL: request.URL, Headers: request.Headers}, url, params)
		shown.Request = request
		shown.PlainBody = request.Body
		shown.Members = nil
		return shown, cmp.Or(failure, err)
	}
	var whole *Signed
	var failure error
	changes := make([]document.Change, len(nodes))
	for i, node := range nodes {
		item := Request{Method: request.Method, URL: request.URL, Headers: request.Headers, Body: body.Raw(node)}
		signed, err := p.sign(item, url, params)
		failure = cmp.Or(failure, err)
		changes[i] = document.Change{Node: node, Value: signed.Request.Body, Style: document.Markup}
		for j := range signed.Members {
			signed.Members[j].Name = node.Path() + "." + signed.Members[j].Name
		}
		if whole == nil {
			whole = signed
			continue
		}
		whole.Members = append(whole.Members, signed.Members...)
		whole.Warnings = appendNew(whole.Warnings, signed.Warnings)
		whole.Production = whole.Production || signed.Production
	}
	e := evaluator{request: whole.Request, signing: true}
	e.setBody(body.Replace(changes...))
	whole.Request = e.request
	whole.PlainBody = e.request.Body
	if len(nodes) > 1 {
		whole.Notes = append(whole.Notes, fmt.Sprintf("Each of the %d items has its own signature. The steps shown are the first one's.", len(nodes)))
	}
	return whole, failure
}

func appendNew(list, more []string) []string {
	for _, text := range more {
		if !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}

func (p *plan) verifyBatch(request Request, url weburl.URL, params Params) (*Verified, error) {
	body, nodes, err := batchItems(request.Body, p.def.Batch)
	if err != nil {
		return &Verified{}, &VerifyError{[]Problem{{FaultMalformed, "body", err.Error()}}}
	}
	if twins := body.Root.Twins(p.def.Batch); len(twins) > 0 {
		return &Verified{}, &VerifyError{[]Problem{ambiguous("body", otherCase(body.Name(twins[0])))}}
	}
	var shown *Verified
	var items []Item
	var problems []Problem
	var undecided error
	for _, node := range nodes {
		item := Request{Method: request.Method, URL: request.URL, Headers: request.Headers, Body: body.Raw(node)}
		verified, err := p.verify(item, url, params)
		if verified == nil {
			return nil, err
		}
		refusal, refused := errors.AsType[*VerifyError](err)
		if shown == nil || refused && len(problems) == 0 {
			shown = verified
		}
		if !refused {
			undecided = cmp.Or(undecided, err)
			items = append(items, Item{Path: node.Path(), trace: verified.Trace})
			continue
		}
		items = append(items, Item{node.Path(), refusal.Problems, verified.Trace})
		for _, problem := range refusal.Problems {
			if len(nodes) > 1 {
				problem.Message = fmt.Sprintf("item %d of %d: %s", len(items), len(nodes), problem.Message)
			}
			problems = append(problems, problem)
		}
	}
	shown.Items = items
	shown.Opened = Opened{}
	if len(problems) > 0 {
		return shown, &VerifyError{problems}
	}
	shown.Opened.Body = request.Body
	return shown, undecided
}
