package diagnose

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// Limits on what a hostile request can make a search do.
const (
	mostClaims   = 8
	mostProblems = 32
	mostParams   = 200
)

// inquiry is the diagnosis of one reading of a request.
type inquiry struct {
	// Input has the side of the scheme that applies, and any stand-ins.
	Input
	*diagnosis
	reading reading
	def     *syntax.Definition
	vendor  string
	// fromVendor is set for a callback or a response.
	fromVendor bool
	url        weburl.URL
	attempts   []*attempt
	// batch is the attempt on the whole, if the inquiry is into the one item named.
	batch *attempt
	item  string
}

// finding is what became of the signature.
type finding struct {
	attempt    *attempt
	reproduced bool
	// search is nil if none was needed or possible.
	search   *search
	mistakes []*mistake
}

// lead is a search that is worth making, from one level of complexity to another.
type lead struct {
	finding
	inquiry     int
	first, last int
}

// investigate tries every explanation with no mistake, then with one, then with two.
func investigate(inquiries []*inquiry) (chosen int, found finding) {
	var leads []lead
	for i, q := range inquiries {
		leads = append(leads, q.leads(i)...)
	}
	for level := range 3 {
		for _, l := range leads {
			if level < l.first || level > l.last {
				continue
			}
			l.mistakes, l.reproduced = l.search.find(level - l.first)
			if l.reproduced {
				return l.inquiry, l.finding
			}
		}
	}
	likeliest := inquiries[0].likeliest()
	if i := slices.IndexFunc(leads, func(l lead) bool { return l.attempt == likeliest }); i >= 0 {
		return 0, leads[i].finding
	}
	return 0, finding{attempt: likeliest}
}

func (q *inquiry) likeliest() *attempt {
	return slices.MinFunc(q.attempts, func(a, b *attempt) int { return a.flaws - b.flaws })
}

func (q *inquiry) signedText() string { return q.likeliest().verified.Trace.Canonical().Reveal() }

// signatureClaim returns what the request says its signature is.
func (q *inquiry) signatureClaim(a *attempt) (syntax.Claim, bool) {
	claims := a.reading.Claims
	// A request may carry the signature twice, and only one copy be wrong.
	i := slices.IndexFunc(claims, func(c syntax.Claim) bool { return c.Fault == string(eval.FaultSignature) })
	if i < 0 {
		i = slices.IndexFunc(claims, func(c syntax.Claim) bool { return q.def.CarriesSignature(c.Expr) })
	}
	if i < 0 {
		return syntax.Claim{}, false
	}
	return claims[i], true
}

func (q *inquiry) leads(index int) []lead {
	if len(q.lacking) > 0 {
		return nil
	}
	likeliest := q.likeliest()
	var leads []lead
	for i, a := range q.attempts {
		l := lead{finding: finding{attempt: a}, inquiry: index, last: 2}
		isRepeat := slices.ContainsFunc(leads, func(other lead) bool { return other.attempt.signsLike(a) })
		switch {
		case a.flaws > likeliest.flaws && i > 0, isRepeat:
			continue
		case a.flaws > likeliest.flaws:
			l.last = 1 // the request may name one form and be signed in the other
		case a.wrongOption != nil && likeliest.wrongOption == nil:
			l.first = 1 // nothing points to this form, so it counts as a mistake
		}
		if claim, found := q.signatureClaim(a); found {
			l.search = q.newSearch(a, claim, false)
			leads = append(leads, l)
		}
	}
	return leads
}

func (q *inquiry) newSearch(a *attempt, claim syntax.Claim, fresh bool) *search {
	claim.Values = claim.Values[:min(len(claim.Values), mostClaims)]
	// Taking such a query apart for each mistake would cost more than its bytes suggest.
	if strings.Count(q.url.Query.Reveal(), "&") >= mostParams {
		q.budget.singles = 0
	}
	s := &search{budget: q.budget, graph: newGraph(q.def, a.reading, fresh)}
	if key := a.reading.Signature; key != nil && claim.Expr != nil && q.def.CarriesSignature(claim.Expr) {
		s.root = s.graph.build(key.Call.Args[0])
		s.keyCheck = q.newKeyCheck(a, claim, s.root.value)
	} else {
		s.root = s.graph.build(claim.Expr)
		s.matches = func(value taint.Text) bool { return isAmong(value, claim.Values) }
	}
	c := &catalog{
		graph:     s.graph,
		root:      s.root,
		vendor:    q.vendor,
		request:   q.Request,
		url:       q.url,
		signedAt:  a.verified.Time,
		theirText: q.Canonical,
		redactor:  q.diagnosis.redactor,
		trace:     a.verified.Trace,
	}
	c.request.Body = a.reading.Value(signedBody(q.def)) // less any member that holds the signature
	s.list = c.list
	return s
}

// explain returns the mistakes that give a field, such as a digest, the value
// that it was sent with, and the kind of thing that the field is made from.
func (q *inquiry) explain(a *attempt, claim syntax.Claim) ([]*mistake, Kind) {
	s := q.newSearch(a, claim, true)
	var mistakes []*mistake
	for count := range 3 {
		var found bool
		mistakes, found = s.find(count)
		if found {
			break
		}
	}
	if slices.ContainsFunc(stampsOf(a.reading), func(s stamp) bool { return s.text == claim.Values[0].Reveal() }) {
		return mistakes, Time
	}
	return mistakes, s.graph.kind()
}

// kind names the first part of the request that the graph is made from.
func (g *graph) kind() Kind {
	if sites := g.sites(syntax.Body, syntax.Path, syntax.Target, syntax.URL, syntax.Query); len(sites) > 0 {
		return kindOfRole(sites[0].role)
	}
	return Layout
}

// kindOfPart tells what a labelled part of the canonical string is made from.
func kindOfPart(def *syntax.Definition, reading syntax.Reading, label string) Kind {
	kind := Layout
	def.Reaches(syntax.StepRef(syntax.CanonicalStep), func(x syntax.Expr) bool {
		join, isJoin := x.(*syntax.Join)
		if !isJoin {
			return false
		}
		i := slices.IndexFunc(join.Parts, func(p syntax.Part) bool { return p.Label == label })
		if i >= 0 {
			g := newGraph(def, reading, true)
			g.build(join.Parts[i].Value)
			kind = g.kind()
		}
		return i >= 0
	})
	return kind
}

func causesOf(mistakes []*mistake) []Cause {
	var causes []Cause
	for _, m := range mistakes {
		if m.kind != "" {
			causes = append(causes, Cause{m.kind, m.message()})
		}
	}
	return causes
}
