package eval

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// wanted reports whether this request should have the output.
func (e *evaluator) wanted(o *output) bool {
	return (!o.RequestOnly || !e.params.fromVendor()) && e.applies(o.When)
}

// find returns the request's own value for an output, and the name it is under.
func (e *evaluator) find(o *output) (name string, value Text, found bool) {
	for _, name := range o.names {
		switch {
		case o.InBody:
			value, found = e.member(o, name)
		case o.InQuery:
			value, found = e.parameter(name)
		default:
			value, found = e.request.Header(name)
		}
		if found {
			return name, value, true
		}
	}
	return o.Name, Text{}, false
}

func (e *evaluator) parameter(name string) (value Text, found bool) {
	for _, p := range weburl.Params(e.url.Query) {
		if p.Is(name) {
			return weburl.Decode(p.Value), true
		}
	}
	return Text{}, false
}

// dropSignatures takes whatever carries a signature out of the query and the
// headers: it is no part of what is signed.
func (e *evaluator) dropSignatures() {
	for _, o := range e.outputs[inHead] {
		if !o.carries {
			continue
		}
		if _, _, found := e.find(o); !found || !e.wanted(o) {
			continue
		}
		if o.InQuery {
			carries := func(p weburl.Param) bool { return slices.ContainsFunc(o.names, p.Is) }
			e.setQuery(slices.DeleteFunc(weburl.Params(e.url.Query), carries))
		} else {
			carries := func(h Header) bool { return hasName(o.names, h.Name) }
			e.request.Headers = slices.DeleteFunc(slices.Clone(e.request.Headers), carries)
		}
		e.forget()
	}
}

func hasName(names []string, name string) bool {
	return slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
}

func (e *evaluator) setQuery(params []weburl.Param) {
	e.url.Query = weburl.Query(params)
	e.url.HasQuery = len(params) > 0
}

// pending reports whether signing will add this header before the signature.
func (e *evaluator) pending(o *output) bool {
	if !e.signing || o.InQuery || o.carries {
		return false
	}
	_, _, typed := e.find(o)
	return !typed && e.wanted(o)
}

// header returns a header as the receiver will see it.
func (e *evaluator) header(name string) Text {
	if value, found := e.request.joinedHeader(name, cmp.Or(e.def.HeaderJoin, ",")); found {
		return value
	}
	if strings.EqualFold(name, "host") {
		return e.url.Host
	}
	for _, o := range e.outputs[inHead] {
		if !strings.EqualFold(o.Name, name) {
			continue
		}
		if slices.Contains(e.reading, o.Name) {
			return e.fail(name, fmt.Errorf("header %s is made from itself", name))
		}
		e.reading = append(e.reading, o.Name)
		pending := e.pending(o)
		var value Text
		if pending {
			value = e.spend(taint.Trim(e.value(o.Value), " \t"))
		}
		e.reading = e.reading[:len(e.reading)-1]
		if pending {
			return value
		}
	}
	return Text{}
}

// headerNames returns the lower-cased, sorted names that match any pattern. A
// pattern is a name, or a prefix and "*"; several may be joined by ";".
func (e *evaluator) headerNames(patterns []Text) []string {
	list := strings.Split(strings.ToLower(taint.Join(patterns, ";").Reveal()), ";")
	var names []string
	matches := func(name string) bool {
		return slices.ContainsFunc(list, func(pattern string) bool {
			prefix, wild := strings.CutSuffix(pattern, "*")
			return name == pattern || wild && strings.HasPrefix(name, prefix)
		})
	}
	if matches("host") {
		names = append(names, "host")
	}
	for _, h := range e.request.Headers {
		if name := strings.ToLower(h.Name); matches(name) {
			names = append(names, name)
		}
	}
	for _, o := range e.outputs[inHead] {
		if name := strings.ToLower(o.Name); matches(name) && (o.When == nil || !slices.Contains(e.reading, o.Name)) {
			e.reading = append(e.reading, o.Name)
			if e.pending(o) {
				names = append(names, name)
			}
			e.reading = e.reading[:len(e.reading)-1]
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (e *evaluator) headerLines(names []string) Text {
	// Grouped first, since a stranger's request may have thousands.
	sent := map[string][]Header{}
	for _, h := range e.request.Headers {
		name := strings.ToLower(h.Name)
		sent[name] = append(sent[name], h)
	}
	var lines []Text
	for _, name := range names {
		value, found := Request{Headers: sent[name]}.Header(name)
		if !found {
			value = e.header(name)
		}
		lines = append(lines, Plain(name+":"), value, Plain("\n"))
	}
	return e.spend(taint.Concat(lines...))
}
