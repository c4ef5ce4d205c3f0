package soapui

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script"
)

// responseScript is Groovy that may read the responses of a test case's steps.
type responseScript struct {
	*testCase
	code *script.Script
	// earlier holds the requests that have been sent when the script runs.
	earlier []*collections.Request
	// own is the request whose assertion the script is, or nil.
	own *collections.Request
}

// readScriptAssertion converts what it can of a Script Assertion on r.
func (c *testCase) readScriptAssertion(r *collections.Request, source, name, where string) {
	code := c.properties.parse(source, where)
	c.signers.Inspect(code)
	if lost := code.Convert(responseScript{c, code, []*collections.Request{r}, r}.convert); lost != "" {
		c.Skip(where, "the script assertion %q, %s", name, lost)
	}
}

// convert turns an assert into a check, or a property set from a response into a capture.
func (rs responseScript) convert(statement script.Statement) bool {
	e := statement.Expr
	if len(statement.Guards) > 0 {
		return false
	}
	if e.Starts("assert") && len(e) > 1 {
		return rs.convertAssert(e[1:].Split(":", ",")[0])
	}
	name, value, ok := rs.properties.setting(rs.code, e)
	if !ok {
		return false
	}
	r, from := rs.subject(value)
	return r != nil && !from.IsLength && imported.AddCapture(r, collections.Capture{Name: name, Source: from.Source, Path: from.Path})
}

func (rs responseScript) convertAssert(condition script.Expr) bool {
	if inner, ok := condition.Inside("("); ok {
		condition = inner
	}
	sides := condition.Split("==", "!=")
	if len(sides) != 2 {
		return false
	}
	r, from := rs.subject(sides[0])
	want, known := rs.code.Value(sides[1])
	// A check is filled in when its request is sent, which is too early for a later step's variables.
	if _, isLiteral := imported.Literal(want); r == nil || !known || !isLiteral && r != rs.own {
		return false
	}
	check := from.Check(collections.Equals, want)
	check.Not = len(condition.Split("!=")) == 2
	if sides[1].String() == "null" { // to Groovy, what is missing is null too
		return check.Not && imported.AddCheck(r, from.Check(collections.Exists, "")) && imported.AddCheck(r, check)
	}
	return imported.AddCheck(r, check)
}

// subject returns the request whose response e reads, or nil, and the part it reads.
func (rs responseScript) subject(e script.Expr) (*collections.Request, script.Subject) {
	chain := rs.code.Resolve(e)
	if at := slices.IndexFunc(chain, func(l script.Link) bool { return l.Name == "parseText" }); at > 0 {
		if from, ok := script.JSONSubject(chain[at+1:]); ok && strings.HasPrefix(chain[at-1].Name, "JsonSlurper") {
			return rs.wholeResponse(chain[at].Arg(0)), from
		}
	}
	if path, ok := chain.Last().Arg(0).Text(); ok && chain.Last().Name == "getNodeValue" && len(chain) > 1 {
		return rs.xmlNode(chain[len(chain)-2], path)
	}
	if slices.Contains([]string{"messageExchange.responseStatusCode", "messageExchange.getResponseStatusCode"}, chain.Path()) {
		return rs.own, script.Subject{Source: collections.FromStatus}
	}
	value, _ := rs.code.Value(e)
	return rs.expanded(value)
}

// expanded returns what a lone ${Step#Response#path} reads, given its reference.
func (rs responseScript) expanded(reference string) (*collections.Request, script.Subject) {
	name, isRef := imported.OnlyRef(reference)
	for _, r := range rs.earlier {
		for _, c := range r.Captures {
			if isRef && c.Name == name && rs.implicit[r][name] {
				return r, script.Subject{Source: c.Source, Path: c.Path}
			}
		}
	}
	return nil, script.Subject{}
}

// xmlNode reads holder.getNodeValue(path). The holder's own prefixes are set by
// other statements, so any namespace will do.
func (rs responseScript) xmlNode(holder script.Link, path string) (*collections.Request, script.Subject) {
	r := rs.wholeResponse(holder.Arg(0))
	if text, _ := holder.Arg(0).Text(); strings.HasSuffix(strings.ToLower(text), "#response") {
		r = rs.sentAs(text[:len(text)-len("#response")])
	}
	if r == nil || !strings.HasSuffix(holder.Name, "XmlHolder") {
		return nil, script.Subject{}
	}
	if withoutDeclarations(path) == strings.TrimSpace(path) {
		path = paths().prefix.ReplaceAllString(path, "/*:$1")
	}
	source, path := locate(path, "XPATH", r.URL)
	return r, script.Subject{Source: source, Path: path}
}

// wholeResponse returns the request whose response text e is, or nil.
func (rs responseScript) wholeResponse(e script.Expr) *collections.Request {
	chain := rs.code.Resolve(e)
	last := chain.Last()
	property, _ := last.Arg(0).Text()
	switch name := strings.TrimPrefix(strings.ToLower(last.Name), "get"); {
	case name == "expand":
		value, _ := rs.code.Value(e)
		if r, from := rs.expanded(value); from.Source == collections.FromBody {
			return r
		}
		return nil
	case !slices.Contains([]string{"response", "responsecontent", "contentasstring"}, name) && !strings.EqualFold(property, "response"):
		return nil
	}
	for i, link := range chain[1:] {
		if step, ok := link.Arg(0).Text(); ok && link.Name == "getTestStepByName" {
			return rs.sentAs(step)
		} else if chain[i].Name == "testSteps" {
			return rs.sentAs(link.Name)
		}
	}
	if chain[0].Name == "messageExchange" || chain[0].Name == "context" && len(chain) == 2 {
		return rs.own
	}
	return nil
}

func (rs responseScript) sentAs(name string) *collections.Request {
	if s := rs.step(name); s != nil && slices.Contains(rs.earlier, s.request) {
		return s.request
	}
	return nil
}
