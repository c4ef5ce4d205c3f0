package learn

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/scheme/schemefile"
	"sigpost/internal/scheme/syntax"
)

// group is something that may be signed, in one of its forms.
type group struct {
	name  string
	forms []form
	// expected is what leaving it out costs: a time that is sent is nearly always signed.
	expected int
}

// form is one way to write a group. The lower its cost, the more usual it is.
type form struct {
	term *explain.Term
	// fixed goes before the term, or is all there is.
	fixed string
	cost  int
	// shows describes an example in which it differs from the group's first form.
	shows string
}

func (f form) in(e *example) (string, bool) {
	if f.term == nil {
		return f.fixed, true
	}
	value, ok := f.term.Value(e.Observation)
	return f.fixed + value, ok
}

// rare is the cost of a form that is recognised in a text, but not searched for.
const rare = 100

func with(name string, args ...string) explain.Call { return explain.Call{Name: name, Args: args} }

// groups lists what the example's signature may cover.
func (e *example) groups() []group {
	groups := slices.Concat(e.requestGroups(), e.valueGroups(), e.fieldGroups())
	secret := explain.Read(SecretName)
	return append(groups, group{name: "secret", forms: []form{{term: secret}, {term: secret, fixed: "key=", cost: 4}}})
}

func (e *example) requestGroups() []group {
	const query, unsorted = "a request with a query", "a request whose parameters are not in alphabetical order"
	method := explain.Read("method")
	path := explain.Read("path")
	target := explain.Read("target")
	address := explain.Read("url")
	parameters := explain.Read("query")
	sorted := parameters.Then(with("sort_params")).Labelled("sorted query")
	return []group{
		{name: "method", forms: []form{{term: method}, {term: method.Then(with("lower")), cost: 2}}},
		{name: "path", forms: []form{
			{term: target},
			{term: path, shows: query},
			{term: address, cost: 2},
			{term: address.Then(with("before", "?")).Labelled("URL without its query"), cost: 3, shows: query},
			{term: target.Then(with("trim_prefix", "/")), cost: 3},
			{term: path.Then(with("trim_prefix", "/")), cost: 3, shows: query},
			{term: path.Then(with("drop_segments", "1"), with("trim_prefix", "/")), cost: 5},
			{term: address.Then(with("url_encode"), with("lower")), cost: 5},
		}},
		{name: "query", forms: []form{
			{term: parameters, cost: 1},
			{term: sorted, cost: 1, shows: unsorted},
			{term: sorted.Then(with("join_params", "=", "&")).Labelled("sorted and decoded query"), cost: 3, shows: "a request with %XX in its query"},
			{term: sorted.Then(with("join_params", "", "")), cost: 4},
		}},
		e.bodyGroup(),
		{name: "host", forms: []form{{term: explain.Read("host"), cost: 3}}},
		{name: "content type", forms: []form{{term: explain.HeaderTerm("content-type"), cost: 2}}},
	}
}

func (e *example) bodyGroup() group {
	body := explain.Read("body")
	g := group{name: "body", forms: []form{
		{term: body},
		{term: body.Then(with("minify_json")).Labelled("minified body"), cost: 2, shows: "a request whose JSON has spaces or line breaks"},
		{term: body.Then(with("base64")).Labelled("body in Base64"), cost: 4},
	}}
	for _, h := range []struct {
		calls string
		cost  int
	}{
		{"sha256 hex", 1}, {"sha256 base64", 2}, {"md5 hex", 2}, {"md5 base64", 3}, {"sha512 hex", 3}, {"sha1 hex", 5}, {"sha512 base64", 5},
		{"sha1 base64", rare}, {"sha384 hex", rare}, {"sha256 hex upper", rare}, {"md5 hex upper", rare}, {"sha256 base64url", rare},
		{"sha256", rare}, {"minify_json sha256 hex", rare}, {"minify_json sha256 base64", rare},
	} {
		g.forms = append(g.forms, form{term: body.Then(piped(strings.Fields(h.calls)...)...).Labelled("body hash"), cost: h.cost})
	}
	if e.Request.Body == "" {
		return g
	}
	g.expected = 2
	cost := 1
	if e.signatures[0].In != schemefile.InBody && document.FormatOf(e.Request.Body) != document.Form {
		cost = rare
	}
	members := body.Then(with("members"), with("without_empty_params")).Labelled("members")
	sorted := members.Then(with("sort_params")).Labelled("sorted members")
	g.forms = append(g.forms,
		form{term: sorted.Then(with("join_params", "=", "&")), cost: cost},
		form{term: sorted.Then(with("join_params", "", "")), cost: cost + 1},
		form{term: sorted.Then(with("join_values", "")), cost: cost + 2},
		form{term: sorted.Then(with("join_values", "|")), cost: cost + 2},
	)
	return g
}

// valueGroups lists the time, the nonce and the ids.
func (e *example) valueGroups() []group {
	var groups []group
	times := group{name: "time", expected: 4}
	for _, clock := range e.clocks {
		times.forms = append(times.forms, form{term: explain.ClockTerm(clock)})
	}
	if len(e.clocks) > 0 {
		for pattern, cost := range map[string]int{syntax.Unix: 4, syntax.ISO8601: 5, "%Y%m%d": rare, "%Y-%m-%d": rare, "%Y%m%d%H%M%S": rare} {
			times.forms = append(times.forms, form{term: explain.ClockTerm(syntax.Clock{Pattern: pattern}), cost: cost})
		}
		slices.SortStableFunc(times.forms, func(a, b form) int { return a.cost - b.cost })
		groups = append(groups, times)
	}
	if e.Nonce != "" {
		groups = append(groups, group{name: "nonce", forms: []form{{term: explain.Read("nonce")}}, expected: 3})
	}
	for _, name := range e.ids {
		groups = append(groups, group{name: name, forms: []form{{term: explain.Read(name), cost: 1}}})
	}
	// A version before the signature, as in v0=, is often signed too.
	version, _, _ := strings.Cut(e.valueOf(e.signatures[0].Place), "=")
	if len(version) == 2 && version[0] == 'v' {
		groups = append(groups, group{name: version, forms: []form{{fixed: version, cost: 1}}})
	}
	return groups
}

// fieldGroups lists the other headers, and the parameters and members one by one.
func (e *example) fieldGroups() []group {
	const mostHeaders, mostFields = 4, 10
	var headers, fields []group
	at := e.signatures[0].Place
	for _, f := range e.fields {
		if f.is(at) || f.value == "" || e.hasValue(f.value) || e.isTime(f.value) {
			continue
		}
		cost := rare
		if f.In == at.In || isNonceName(f.Name) || strings.Contains(strings.ToLower(f.Name), "timestamp") {
			cost = 3
		}
		switch f.In {
		case schemefile.InHeaders:
			if !e.isDigest(f.value) {
				headers = append(headers, group{name: f.Name, forms: []form{{term: explain.HeaderTerm(strings.ToLower(f.Name)), cost: 3}}})
			}
		case schemefile.InQuery:
			fields = append(fields, group{name: f.Name, forms: []form{{term: explain.Read("query").Then(with("param", f.Name)).Labelled(f.Name), cost: cost + 2}}})
		case schemefile.InBody:
			fields = append(fields, group{name: f.Name, forms: []form{{term: explain.Read("body").Then(with("field", f.Name)).Labelled(f.Name), cost: cost}}})
		}
	}
	fields = slices.DeleteFunc(fields, func(g group) bool { return g.forms[0].cost >= rare })
	return slices.Concat(headers[:min(len(headers), mostHeaders)], fields[:min(len(fields), mostFields)])
}

// isDigest reports whether a value holds a hash of the body.
func (e *example) isDigest(value string) bool {
	return slices.ContainsFunc(digests(), func(d digest) bool {
		return explain.Mentions(value, []explain.Operation{{Function: d.name, Output: d.of(e.Request.Body)}})
	})
}

func separators() []string {
	return []string{"", "\n", ".", ":", "|", "&", ",", ";", " ", "+", "#", "-", "_", "\r\n"}
}
