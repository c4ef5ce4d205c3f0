package eval

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// pick is a place where the scheme read part of a body or a list. Another reader
// may take another part for it: the last of two, or a name in another case. If
// that part is not signed, anyone could have put it there.
type pick struct {
	// source is what text was computed from.
	source syntax.Expr
	text   Text
	isList bool
	// path is what was asked for, if anything was.
	path string
	// kept and dropped are the items on either side of a filter.
	kept, dropped []funcs.Pair
}

// noteOutput records that an output is read from the query or the body.
func (v *verifier) noteOutput(o *output, at stage) {
	p := pick{source: syntax.PlainBody, text: v.request.Body}
	switch {
	case o.InQuery:
		p = pick{source: syntax.Query, text: v.url.Query, isList: true}
	case at == inWrapper:
		p.source = syntax.Body
	case at == inHead, o.Name == "":
		return
	}
	if o.InQuery && o.carries {
		p.source = nil // every copy is taken out before the query is signed
	}
	for _, name := range o.names {
		p.path = name
		v.picks = append(v.picks, p)
	}
}

// checkMeaning is for a message whose signature matches. It refuses one that
// proves nothing, or that two readers could understand in different ways.
func (v *verifier) checkMeaning() error {
	if !v.params.Keyless && !v.restsOnSecret() {
		v.report(FaultMalformed, "", "the signature of this message rests on no secret and no key, so it proves nothing")
	}
	c := v.cover()
	picks := slices.Concat(v.picks, c.picks)
	read := map[string]bool{}
	for _, p := range picks {
		for path := p.path; path != ""; path = path[:max(0, strings.LastIndexByte(path, '.'))] {
			read[path] = true
		}
	}
	for _, p := range picks {
		if c.signsWhole(p.source) {
			continue
		}
		if doubt := v.doubt(p, read); doubt != "" {
			v.problems = append(v.problems, ambiguous(v.placeOf(p), doubt))
			break
		}
	}
	if hasHole(v.spend(Text{})) {
		return v.err // the search was cut short
	}
	return nil
}

func ambiguous(place, doubt string) Problem {
	return Problem{FaultMalformed, place, fmt.Sprintf("the %s %s, so a receiver may read a value that is not signed", place, doubt)}
}

func (v *verifier) placeOf(p pick) string {
	if p.source != nil && (v.def.MadeFrom(p.source, syntax.Body) || v.def.MadeFrom(p.source, syntax.PlainBody)) {
		return "body"
	}
	if p.source == nil || v.def.MadeFrom(p.source, syntax.Query) {
		return "query"
	}
	return "message"
}

// signsWhole reports whether all of the message that x is made from is signed.
func (c *coverage) signsWhole(x syntax.Expr) bool {
	return x != nil && !c.def.Reaches(x, func(x syntax.Expr) bool {
		input, isInput := x.(syntax.Input)
		if isInput {
			return c.of(input) != all
		}
		return syntax.FromMessage(x)
	})
}

// doubt completes a sentence about what was picked from, or is empty. A name that
// the scheme reads in its own right is no twin of another.
func (v *verifier) doubt(p pick, read map[string]bool) string {
	if twin := filteredTwin(p.kept, p.dropped); twin != "" || p.isList && p.path == "" {
		return twin
	}
	if p.isList {
		return namedTwin(funcs.Pairs(v.spend(p.text)), p.path, read)
	}
	body, err := v.parse(p.text)
	if err == nil {
		_, err = body.Root.Find(p.path)
	}
	if err != nil {
		return err.Error()
	}
	if body.Hazard != "" {
		return body.Hazard
	}
	for _, twin := range body.Root.Twins(p.path) {
		if !read[twin.Path()] {
			return otherCase(body.Name(twin))
		}
	}
	return ""
}

func otherCase(name Text) string {
	return fmt.Sprintf("has %.80q, which differs only in case from a name that the scheme reads", name)
}

func repeated(name Text) string { return fmt.Sprintf("has %.80q more than once", name) }

func filteredTwin(kept, dropped []funcs.Pair) string {
	if len(dropped) == 0 {
		return ""
	}
	names := map[string]bool{}
	for _, pair := range kept {
		names[document.Fold(pair.Name.Reveal())] = true
	}
	for _, pair := range dropped {
		if names[document.Fold(pair.Name.Reveal())] {
			return repeated(pair.Name)
		}
	}
	return ""
}

// namedTwin lets a parameter be repeated with the same value.
func namedTwin(pairs []funcs.Pair, name string, read map[string]bool) string {
	first := slices.IndexFunc(pairs, func(pair funcs.Pair) bool { return pair.Name.Reveal() == name })
	for _, pair := range pairs {
		other := pair.Name.Reveal()
		switch {
		case other == name && pair.Value.Reveal() != pairs[first].Value.Reveal():
			return repeated(pair.Name)
		case other != name && strings.EqualFold(other, name) && !read[other]:
			return otherCase(pair.Name)
		}
	}
	return ""
}
