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

// inquiry is the diagnosis of one request.
type inquiry struct {
	Input
	budget   *budget
	def      *syntax.Definition
	vendor   string
	url      weburl.URL
	attempts []*attempt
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
			if l.mistakes, l.reproduced = l.search.find(level - l.first); l.reproduced {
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

func (q *inquiry) leads(index int) []lead {
	likeliest := q.likeliest()
	var leads []lead
	for i, a := range q.attempts {
		l := lead{finding: finding{attempt: a}, inquiry: index, last: 2}
		switch {
		case a.flaws > likeliest.flaws && i > 0:
			continue
		case a.flaws > likeliest.flaws:
			l.last = 1 // the request may name one form and be signed in the other
		case a.wrongOption != nil && likeliest.wrongOption == nil:
			l.first = 1 // nothing points to this form, so it counts as a mistake
		}
		claim := slices.IndexFunc(a.reading.Claims, func(c syntax.Claim) bool { return q.def.CarriesSignature(c.Expr) })
		// A request may carry the signature twice, and only one copy be wrong.
		if wrong := slices.IndexFunc(a.reading.Claims, func(c syntax.Claim) bool { return c.Fault == string(eval.FaultSignature) }); wrong >= 0 {
			claim = wrong
		}
		if claim >= 0 {
			l.search = q.newSearch(a, a.reading.Claims[claim], false)
			leads = append(leads, l)
		}
	}
	return leads
}

func (q *inquiry) newSearch(a *attempt, claim syntax.Claim, fresh bool) *search {
	if len(claim.Values) > mostClaims {
		claim.Values = claim.Values[:mostClaims]
	}
	// Taking such a query apart for each mistake would cost more than its bytes suggest.
	if strings.Count(q.url.Query.Reveal(), "&") >= mostParams {
		q.budget.singles = 0
	}
	g := newGraph(q.def, a.reading, fresh)
	root := g.build(claim.Expr)
	c := &catalog{graph: g, vendor: q.vendor, request: q.Request, url: q.url, signedAt: a.verified.Time}
	return &search{budget: q.budget, graph: g, root: root, targets: claim.Values, list: c.list}
}

// explain returns the mistakes that give a field, such as a digest, the value
// that it was sent with, and the kind of thing that the field is made from.
func (q *inquiry) explain(a *attempt, claim syntax.Claim) ([]Cause, Kind) {
	s := q.newSearch(a, claim, true)
	var causes []Cause
	for count := range 3 {
		if mistakes, found := s.find(count); found {
			causes = causesOf(mistakes)
			break
		}
	}
	for i := range causes {
		causes[i].Message = "In " + claim.Field + ": " + causes[i].Message
	}
	if slices.ContainsFunc(stampsOf(a.reading), func(s stamp) bool { return s.text == claim.Values[0].Reveal() }) {
		return causes, Time
	}
	if sites := s.graph.sites(syntax.Body, syntax.Path, syntax.Target, syntax.URL, syntax.Query); len(sites) > 0 {
		return causes, kindOfRole(sites[0].role)
	}
	return causes, Layout
}

// malformed returns a claim for a header that is not in the scheme's form, so
// that the mistake behind it can be searched for.
func (q *inquiry) malformed(output syntax.Output, field string) (claim syntax.Claim, searchable bool) {
	value, found := q.Request.Header(field)
	holdsSecret := q.def.Reaches(output.Value, func(x syntax.Expr) bool {
		name, _ := x.(syntax.VariableRef)
		variable, _ := q.def.Variable(string(name))
		return variable.Secret
	})
	return syntax.Claim{Field: field, Expr: output.Value, Values: []taint.Text{value}}, found && !holdsSecret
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
