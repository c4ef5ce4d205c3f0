package diagnose

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

func isJoin(n *node) bool {
	_, is := n.expr.(*syntax.Join)
	return is
}

func (c *catalog) addLayout() {
	c.addMethod()
	c.addOptions()
	c.addHashes()
	c.addEnding()
	for _, join := range c.where(isJoin) {
		c.addParts(join)
		c.addSeparators(join)
	}
	c.addHost()
	c.addContentType()
	c.addVariables()
	c.addHashedTwice()
	c.addFixedText()
	c.addSkippedFunctions()
}

func (c *catalog) addOptions() {
	for _, option := range c.def.Options {
		uses := c.where(func(n *node) bool { return n.expr == syntax.Expr(syntax.OptionRef(option.Name)) })
		for _, value := range option.Values {
			c.family(Layout, "option "+option.Name, composing).add(setting(taint.Plain(value), uses...),
				"%s", optionMessage(c.vendor, option.Name, value, c.reading.Value(syntax.OptionRef(option.Name)).String()))
		}
	}
}

func optionMessage(vendor, option, used, expected string) string {
	return fmt.Sprintf("The sender used %s where %s expects %s. Use %[3]s throughout, or verify with the option %[4]s=%[1]s.",
		used, vendor, expected, option)
}

func (c *catalog) addHashes() {
	for _, n := range c.where(isDigest) {
		own := n.formula.fn
		f := c.family(Layout, fmt.Sprint("hash ", n.id), composing)
		what := "The signature"
		if !n.keyed {
			what = "The " + hashName(n)
		}
		// Fixed text may name the hash, as in "SHA-256=".
		names := c.where(func(n *node) bool {
			literal, isLiteral := n.expr.(syntax.Literal)
			return isLiteral && strings.Contains(string(literal), own.Does)
		})
		for _, other := range funcs.All() {
			if other.Kind != own.Kind || other == own {
				continue
			}
			const wrongHash = "%s was made with %s; %s expects %s. Change the algorithm."
			used, expected := strings.TrimSuffix(other.Does, " with"), strings.TrimSuffix(own.Does, " with")
			f.add(calling(other, n), wrongHash, what, used, c.vendor, expected)
			if len(names) > 0 {
				f.add(append(calling(other, n), altering(replacing(own.Does, other.Does), names...)...), wrongHash, what, used, c.vendor, expected)
			}
		}
	}
	for _, written := range c.writtenDigests() {
		if input := written.digest.formula.inputs[0]; input.role == syntax.Body && written.digest.is(funcs.Hashing) {
			c.family(Layout, fmt.Sprint("output ", written.digest.id), composing).add(
				[]edit{{written.text, func(r *formula) { r.inputs, r.fn = []*node{input}, nil }}},
				"The body itself was signed; %s expects its %s hash. Hash it first.", c.vendor, written.digest.formula.fn.Does)
		}
	}
}

// rearranging edits the order of a join's parts. They are found afresh, since
// another mistake may have moved them.
func rearranging(join *node, f func(parts []*node) []*node) []edit {
	return []edit{{join, func(r *formula) { r.inputs = f(slices.Clone(r.inputs)) }}}
}

func (c *catalog) addParts(join *node) {
	// Parts further apart than this are not tried in each other's places.
	const farthest = 8
	f, parts := c.family(Layout, "", composing), join.formula.inputs
	for _, part := range parts {
		f.add(rearranging(join, func(list []*node) []*node {
			return slices.DeleteFunc(list, func(n *node) bool { return n == part })
		}), "The part %q was left out of the signed text. %s", part.label, c.order(join))
	}
	for _, part := range parts {
		f.add(setting(taint.Text{}, part), "The part %q was signed empty. Fill it in before signing.", part.label)
	}
	for _, omitted := range join.omitted {
		f.add(rearranging(join, func(list []*node) []*node {
			return slices.Insert(list, min(omitted.position, len(list)), omitted.part)
		}), "The part %q was signed, but has no place in this request. %s", omitted.part.label, c.order(join))
	}
	for i, a := range parts {
		for _, b := range parts[i+1 : min(len(parts), i+1+farthest)] {
			f.add(rearranging(join, func(list []*node) []*node {
				if i, j := slices.Index(list, a), slices.Index(list, b); i >= 0 && j >= 0 {
					list[i], list[j] = b, a
				}
				return list
			}), "The parts %q and %q were swapped. %s", a.label, b.label, c.order(join))
		}
	}
}

func (c *catalog) order(join *node) string {
	const mostNamed = 12
	var labels []string
	for _, part := range join.formula.inputs[:min(mostNamed, len(join.formula.inputs))] {
		labels = append(labels, part.label)
	}
	if len(join.formula.inputs) > mostNamed {
		labels = append(labels, "…")
	}
	return fmt.Sprintf("Sign these, in this order: %s.", strings.Join(labels, ", "))
}

func (c *catalog) addSeparators(join *node) {
	own, parts := join.formula.separator, join.formula.inputs
	last := c.family(Layout, "end", finishing)
	if end := join.formula.end; end != "" {
		last.add([]edit{{join, func(r *formula) { r.end = "" }}},
			"The signed text lacked its final %s. End the last part with one too.", separatorName(end))
	}
	if own != "" {
		last.add([]edit{{join, func(r *formula) { r.end += r.separator }}},
			"The signed text had an extra %s at its end. Leave it out.", separatorName(own))
	}
	gap, empty := own, "an empty part"
	if own == "" || own == "\n" {
		gap, empty = "\n", "an empty line"
	}
	for _, part := range parts {
		c.family(Layout, "", finishing).add(altering(prepending(gap), part),
			"The signed text had %s before the part %q. Leave it out.", empty, part.label)
	}
	f := c.family(Layout, "separator", composing)
	for _, other := range []string{"", "\n", " ", "|", ":", ",", "&", "."} {
		f.add([]edit{{join, func(r *formula) { r.separator = other }}},
			"The parts were joined with %s; %s expects %s between them. Change the separator.", visible(other), c.vendor, visible(own))
	}
}

func separatorName(separator string) string {
	if separator == "\n" {
		return "line feed"
	}
	return visible(separator)
}

// addEnding covers a newline after text that is not made of lines.
func (c *catalog) addEnding() {
	f := c.family(Layout, "end", finishing)
	const extra = "The signed text had an extra line feed at its end. Leave it out; echo adds one."
	f.add(altering(appending("\n"), c.signedText()...), extra)
	f.add(altering(appending(" "), c.signedText()...), "The signed text had an extra space at its end. Leave it out.")
	for _, n := range c.where(func(n *node) bool { return n.keyed && isDigest(n) }) {
		f.add(altering(appending("\n"), n.formula.inputs[0]), extra)
	}
}

func (c *catalog) addFixedText() {
	literals := c.where(func(n *node) bool { _, is := n.expr.(syntax.Literal); return is })
	f := c.family(Layout, "", composing)
	f.add(altering(replacing(": ", ":"), literals...), "The space after each colon was left out of the signed text. Put it in.")
	f.add(altering(replacing("request-target", "(request-target)"), literals...),
		"The sender used (request-target) where %s expects request-target. Drop the brackets.", c.vendor)
	f.add(altering(replacing("(request-target)", "request-target"), literals...),
		"The sender used request-target where %s expects (request-target). Add the brackets.", c.vendor)
	for _, n := range c.where(func(n *node) bool { _, is := n.expr.(*syntax.Template); return is }) {
		for _, piece := range n.formula.inputs {
			if literal, isLiteral := piece.expr.(syntax.Literal); isLiteral {
				f.add(setting(taint.Text{}, piece), "The fixed text %s was left out. Put it in.", visible(string(literal)))
			}
		}
	}
}

func (c *catalog) addSkippedFunctions() {
	for _, n := range c.where(func(n *node) bool { return n.expr != nil && (n.is(funcs.Editing) || n.is(funcs.Encoding)) }) {
		kind, does := kindOfRole(n.role), n.formula.fn.Does
		if isDigest(n.formula.inputs[0]) {
			kind = Output
		}
		c.family(kind, "", composing).add(skipping(n),
			"One step was skipped: %s. %s expects it; compare your code with the scheme's steps.", strings.TrimSuffix(does, ":"), c.vendor)
	}
}

func kindOfRole(role syntax.Input) Kind {
	switch role {
	case syntax.Body:
		return Body
	case syntax.Path, syntax.Target, syntax.URL:
		return Path
	case syntax.Query:
		return Query
	}
	return Layout
}
