package diagnose

import (
	"slices"
	"strings"

	"sigpost/internal/convert/paste"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

// inputsOf lists what a scheme calls a part of a request.
func inputsOf(part paste.Part) []syntax.Input {
	switch part {
	case paste.Method:
		return []syntax.Input{syntax.Method}
	case paste.URL:
		return []syntax.Input{syntax.URL, syntax.Path, syntax.Query, syntax.Target}
	case paste.Host:
		return []syntax.Input{syntax.URL, syntax.Host, syntax.Hostname, syntax.Port}
	case paste.Body:
		return []syntax.Input{syntax.Body, syntax.PlainBody}
	}
	return nil
}

// doubtsOn returns the doubts that could account for a problem.
func (q *inquiry) doubtsOn(a *attempt, p eval.Problem) []paste.Doubt {
	var doubts []paste.Doubt
	for _, doubt := range q.pasted.Doubts {
		if q.couldCause(doubt, a, p) {
			doubts = append(doubts, doubt)
		}
	}
	return doubts
}

func (q *inquiry) couldCause(doubt paste.Doubt, a *attempt, p eval.Problem) bool {
	if doubt.Part == paste.Header && strings.EqualFold(doubt.Name, p.Field) {
		return true
	}
	output, isOutput := q.output(p.Field)
	inPart := isOutput && (doubt.Part == paste.URL && output.InQuery || doubt.Part == paste.Body && output.InBody)
	switch p.Fault {
	case eval.FaultCiphertext:
		return doubt.Part == paste.Body
	case eval.FaultTime:
		return inPart && doubt.State != paste.Repaired
	case eval.FaultMissing, eval.FaultUnsigned, eval.FaultMalformed:
		inHeaders := doubt.Part == paste.Headers && !output.InQuery && !output.InBody && p.Fault != eval.FaultMalformed
		byMethod := doubt.Part == paste.Method && isOutput && output.When != nil && q.def.MadeFrom(output.When, syntax.Method)
		return inPart || inHeaders || byMethod || !isOutput && doubt.Part == paste.Body && q.def.ShapesBody()
	}
	if inPart && doubt.State != paste.Repaired {
		return true
	}
	return slices.ContainsFunc(a.reading.Claims, func(c syntax.Claim) bool {
		return c.Fault == string(p.Fault) && strings.HasPrefix(c.Field, p.Field) && q.restsOn(a, c, doubt)
	})
}

func (q *inquiry) output(name string) (syntax.Output, bool) {
	for _, output := range q.def.AllOutputs() {
		if slices.ContainsFunc(output.Names(), func(own string) bool { return strings.EqualFold(own, name) }) {
			return output, true
		}
	}
	return syntax.Output{}, false
}

// restsOn reports whether the right value of a claim is made from a doubted part.
// A digest that the request states shields the signature from the body.
func (q *inquiry) restsOn(a *attempt, claim syntax.Claim, doubt paste.Doubt) bool {
	g := newGraph(q.def, a.reading, false)
	var doubted string
	switch doubt.Part {
	case paste.Header:
		value, _ := q.Request.Header(doubt.Name)
		doubted = value.Reveal()
	case paste.Host:
		doubted = q.url.Host.Reveal()
	}
	seen := map[*node]bool{}
	var rests func(n *node) bool
	rests = func(n *node) bool {
		if seen[n] {
			return false
		}
		seen[n] = true
		_, isSent := a.reading.Sent[n.expr]
		if isSent && doubt.Part == paste.Header && q.carries(doubt.Name, n.expr) {
			return true
		}
		if isHeader(n) && (doubt.Part == paste.Headers || doubted != "" && strings.Contains(n.value.Reveal(), doubted)) {
			return true
		}
		if len(n.formula.inputs) == 0 && !isSent && n.expr != nil {
			return slices.ContainsFunc(inputsOf(doubt.Part), func(input syntax.Input) bool { return q.def.MadeFrom(n.expr, input) })
		}
		return !n.stated && slices.ContainsFunc(n.formula.inputs, rests)
	}
	return rests(g.build(claim.Expr))
}

// carries reports whether a header is where the request states a value.
func (q *inquiry) carries(header string, x syntax.Expr) bool {
	output, found := q.output(header)
	return found && q.def.Reaches(output.Value, func(other syntax.Expr) bool { return other == x })
}

// unshakable reports whether mistakes that reproduce a value are the sender's for
// certain, in spite of doubts about what it is made from. Each doubted part is
// then confirmed by the value, unless a mistake edits that very part.
func unshakable(mistakes []*mistake, doubts []paste.Doubt, statedLength int) bool {
	for _, doubt := range doubts {
		for _, m := range mistakes {
			switch {
			case m.kind == "" || doubt.State < paste.Altered:
			case doubt.Part != paste.Body:
				return false
			case m.blind && statedLength > len("{}"):
			case m.kind == Body || m.kind == LineEndings || m.kind == Charset:
				return false
			}
		}
	}
	return true
}

// unconfirmed returns the doubts about the method and the URL that a valid
// signature rests on. It vouches for what was signed, but not for where it was sent.
func (q *inquiry) unconfirmed(a *attempt) []paste.Doubt {
	var doubts []paste.Doubt
	for _, doubt := range q.pasted.Doubts {
		isAddress := doubt.State == paste.Absent && (doubt.Part == paste.Method || doubt.Part == paste.URL)
		if isAddress && slices.ContainsFunc(a.reading.Claims, func(c syntax.Claim) bool { return q.restsOn(a, c, doubt) }) {
			doubts = append(doubts, doubt)
		}
	}
	return doubts
}

func (r *Report) addDoubts(doubts []paste.Doubt) {
	lacks := func(part paste.Part) bool {
		return slices.ContainsFunc(doubts, func(d paste.Doubt) bool { return d.Part == part && d.State == paste.Absent })
	}
	for _, doubt := range doubts {
		switch {
		case lacks(paste.URL) && (doubt.Part == paste.Method || doubt.Part == paste.Host):
			continue // one question covers them
		case doubt.Part == paste.URL && lacks(paste.URL) && lacks(paste.Method):
			doubt.Reason = "the paste does not show the method and the URL"
			doubt.Ask = "the method, and " + doubt.Ask
		}
		own := Doubt{Part: string(doubt.Part), Name: doubt.Name, Reason: doubt.Reason, Ask: "Ask the sender for " + doubt.Ask + "."}
		if !slices.Contains(r.Doubts, own) {
			r.Doubts = append(r.Doubts, own)
		}
	}
}
