package soapui

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/script/groovy"
	"sigpost/internal/secret/detect"
)

// signedByHand returns a signing script that comes after the request and sets what
// nothing before it does. Visa's guide has one run by hand from there.
func (t *tracer) signedByHand() []link {
	if t.test == nil {
		return nil
	}
	for _, e := range t.test.events[len(t.before):] {
		g := e.script
		if g == nil || g.step == nil || g.step.request != nil || !g.maySign() {
			continue
		}
		isUnset := func(w write) bool {
			return w.kind == computed && t.needed[w.name] && !t.changed[w.name] && !g.reads[w.name]
		}
		if slices.ContainsFunc(g.writes, isUnset) && !g.readsResponse {
			return []link{{script: g, isDirect: true}}
		}
	}
	return nil
}

// pastedByHand returns the nearest signing script that sets nothing, and logs a local
// named as one of the request's headers. Its user pasted that into the header.
func (s *step) pastedByHand() []link {
	expectsRefusal := slices.ContainsFunc(s.request.Checks, func(c collections.Check) bool {
		return c.Source == collections.FromStatus && !c.Not && (c.Want == "401" || c.Want == "403")
	})
	if s.test == nil || expectsRefusal {
		return nil
	}
	events := slices.Clone(s.test.events)
	slices.Reverse(events[:len(s.before)])
	for _, e := range events {
		if g := e.script; g != nil && len(g.computes) == 0 && len(g.logged) > 0 && g.maySign() {
			if paste, found := s.pasteFrom(g); found {
				return []link{{script: g, isDirect: true, paste: paste}}
			}
		}
	}
	return nil
}

func (s *step) pasteFrom(g *groovyScript) (groovy.Paste, bool) {
	plain := func(name string) string { return strings.Join(detect.Words(name), "") }
	for _, local := range slices.Backward(g.logged) {
		for _, h := range s.request.Headers {
			isSignature := slices.ContainsFunc([]string{"token", "sig", "auth", "mac", "hash"}, func(word string) bool {
				return strings.Contains(plain(h.Name), word)
			})
			if isSignature && (plain(h.Name) == plain(local) || plain(h.Name) == "x"+plain(local)) {
				return groovy.Paste{Header: h.Name, Local: local}, true
			}
		}
	}
	return groovy.Paste{}, false
}
