package eval

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// wanted reports whether this request should have the output.
func (e *evaluator) wanted(output syntax.Output) bool {
	return (!output.RequestOnly || !e.params.Callback) && e.applies(output.When)
}

// find returns the request's own value for an output, and the name it is under.
func (e *evaluator) find(output syntax.Output) (name string, value Text, found bool) {
	for _, name := range output.Names() {
		if !output.InQuery {
			if value, found := e.request.Header(name); found {
				return name, value, true
			}
			continue
		}
		for _, p := range weburl.Params(e.url.Query) {
			if p.Is(name) {
				return name, weburl.Decode(p.Value), true
			}
		}
	}
	return output.Name, Text{}, false
}

// dropSignatures takes whatever carries a signature out of the request: it is
// no part of what is signed.
func (e *evaluator) dropSignatures() {
	for _, output := range e.def.Outputs {
		if _, _, found := e.find(output); !found || !e.def.CarriesSignature(output.Value) || !e.wanted(output) {
			continue
		}
		names := output.Names()
		if output.InQuery {
			e.setQuery(slices.DeleteFunc(weburl.Params(e.url.Query), func(p weburl.Param) bool { return slices.ContainsFunc(names, p.Is) }))
		} else {
			e.request.Headers = slices.DeleteFunc(slices.Clone(e.request.Headers), func(h Header) bool { return hasName(names, h.Name) })
		}
		e.forget()
	}
}

func hasName(names []string, name string) bool {
	return slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
}

func (e *evaluator) setQuery(params []weburl.Param) {
	e.url.Query, e.url.HasQuery = weburl.Query(params), len(params) > 0
}

// pending reports whether signing will add this header before the signature.
func (e *evaluator) pending(output syntax.Output) bool {
	if !e.signing || output.InQuery || e.def.CarriesSignature(output.Value) {
		return false
	}
	_, _, typed := e.find(output)
	return !typed && e.wanted(output)
}

// header returns a header as the receiver will see it.
func (e *evaluator) header(name string) Text {
	if value, found := e.request.Header(name); found {
		return value
	}
	if strings.EqualFold(name, "host") {
		return e.url.Host
	}
	for _, output := range e.def.Outputs {
		if !strings.EqualFold(output.Name, name) {
			continue
		}
		if slices.Contains(e.reading, output.Name) {
			return e.fail(name, fmt.Errorf("header %s is made from itself", name))
		}
		e.reading = append(e.reading, output.Name)
		pending := e.pending(output)
		var value Text
		if pending {
			value = e.spend(taint.Trim(e.value(output.Value), " \t"))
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
	for _, output := range e.def.Outputs {
		if name := strings.ToLower(output.Name); matches(name) && (output.When == nil || !slices.Contains(e.reading, output.Name)) {
			e.reading = append(e.reading, output.Name)
			if e.pending(output) {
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
