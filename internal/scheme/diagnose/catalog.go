package diagnose

import (
	"cmp"
	"fmt"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/weburl"
)

// catalog lists the mistakes that can be made in a graph.
type catalog struct {
	*graph
	root     *node
	vendor   string
	request  eval.Request
	url      weburl.URL
	signedAt time.Time
	// theirText is what the sender says they signed, and trace what they should have.
	theirText string
	redactor  *redact.Redactor
	trace     eval.Trace
	mistakes  []*mistake
}

// list puts the more specific mistake first wherever two can give the same
// bytes: leaving out the query is a matter of the query, not of the layout.
func (c *catalog) list() []*mistake {
	for _, add := range []func(){
		c.addStated, c.addLineEndings, c.addCharset, c.addBody, c.addQuery, c.addPath,
		c.addKey, c.addOutput, c.addTime, c.addLayout, c.addMembers, c.addParameters, c.addRepeatedHeaders,
		c.addPlaceholders, c.addTheirText,
	} {
		add()
	}
	return c.mistakes
}

// family adds mistakes that have a kind, group and stage in common.
type family struct {
	catalog *catalog
	mistake
}

func (c *catalog) family(kind Kind, group string, stage stage) family {
	return family{c, mistake{kind: kind, group: group, stage: stage}}
}

func (f family) rarely() family {
	f.rare = true
	return f
}

func (f family) add(edits []edit, format string, args ...any) {
	if len(edits) > 0 {
		m := f.mistake
		m.edits = edits
		m.message = func() string { return fmt.Sprintf(format, args...) }
		f.catalog.mistakes = append(f.catalog.mistakes, &m)
	}
}

// addStated covers a request that contradicts itself or the verifier. That is
// reported on its own; here it must only not hide the state of the signature.
func (c *catalog) addStated() {
	f := c.family("", "", composing)
	f.add(c.recomputing().edits, "")
	var edits []edit
	for _, claim := range c.reading.Claims {
		if claim.Fault == string(eval.FaultCredential) {
			edits = append(edits, setting(claim.Values[0], c.where(func(n *node) bool { return n.expr == claim.Expr && !n.keyed })...)...)
		}
	}
	f.add(edits, "")
}

// recomputing works out the steps that the request states, such as a digest.
func (g *graph) recomputing() *mistake {
	m := &mistake{}
	for _, n := range g.where(func(n *node) bool { return n.stated }) {
		m.edits = append(m.edits, edit{n, func(*formula) {}})
	}
	return m
}

// signedText returns the texts that are signed as a whole: the canonical string.
func (c *catalog) signedText() []*node {
	if n := c.shared[syntax.StepRef(syntax.CanonicalStep)]; n != nil {
		return []*node{n}
	}
	return nil
}

// addTheirText signs the sender's own canonical string. If that gives their
// signature, the secret is right and the text is all that is wrong.
func (c *catalog) addTheirText() {
	if c.theirText == "" {
		return
	}
	d := Compare(c.theirText, c.trace, c.redactor.WithCards())
	if d.finding == "" {
		return
	}
	f := c.family(kindOfPart(c.def, c.reading, d.Part), "", composing).rarely()
	theirs := taint.Plain(d.text)
	if taint.HasSecret(c.trace.Canonical()) {
		theirs = taint.Secret(d.text)
	}
	f.add(setting(theirs, c.signedText()...), "%s", d.finding)
}

// vendorOf names who expects things.
func vendorOf(scheme *eval.Scheme) string {
	return cmp.Or(scheme.Vendor(), scheme.Title(), scheme.Name())
}

// brief shows a value in a sentence, masked and not too long.
func brief(value taint.Text) string {
	return cmp.Or(phrase.Clip(value.String(), 160), "empty")
}
