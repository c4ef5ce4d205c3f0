package explain

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/secret/taint"
)

// maxFields bounds the members of a body that are tried one by one.
const maxFields = 300

// catalog holds the known values that a text may be made of. The families that
// are large are built only for a text that shows a trace of them.
type catalog struct {
	options Options

	method, path, query, body *Term
	basic                     []*Term
	// families are by the expression of what they are made from.
	families map[string][]*Term
}

func newCatalog(options Options) *catalog {
	c := &catalog{
		options:  options,
		method:   Read("method"),
		path:     Read("path"),
		query:    Read("query"),
		body:     Read("body"),
		families: map[string][]*Term{},
	}
	c.basic = c.inputs()
	if !options.OnlyValues {
		c.basic = slices.Concat(c.basic, c.addresses(), c.headers(), c.bodies())
	}
	return c
}

// Read returns the term for a part of a request, the nonce, or else a variable.
func Read(name string) *Term {
	part := func(label string, read func(Request) string) *Term {
		return source(FromRequest, name, label, func(o *Observation) string { return read(o.Request) })
	}
	switch name {
	case "method":
		return part(name, func(r Request) string { return r.Method })
	case "url":
		return part("URL", func(r Request) string { return r.URL })
	case "host":
		return part(name, func(r Request) string { return r.place().host })
	case "hostname":
		return part("host", func(r Request) string { return (&url.URL{Host: r.place().host}).Hostname() })
	case "path":
		return part(name, func(r Request) string { return r.place().path })
	case "query":
		return part(name, func(r Request) string { return r.place().query })
	case "target":
		return part("path and query", func(r Request) string { return strings.TrimSuffix(r.place().path+"?"+r.place().query, "?") })
	case "body":
		return part(name, func(r Request) string { return r.Body })
	case "nonce":
		return source(FromNonce, name, name, func(o *Observation) string { return o.Nonce })
	}
	return variableTerm(name)
}

// variableTerm reads a variable, even one that is called host, path or body.
func variableTerm(name string) *Term {
	label := strings.ReplaceAll(name, "_", " ")
	return source(FromVariable, name, label, func(o *Observation) string { return o.Variables[name] }).costing(1)
}

// place is a URL's parts, as they are written.
type place struct{ protocol, host, path, query string }

func (r Request) place() place {
	var p place
	var rest string
	p.protocol, rest, _ = strings.Cut(r.URL, "://")
	rest, p.query, _ = strings.Cut(rest, "?")
	p.host, p.path, _ = strings.Cut(rest, "/")
	p.path = "/" + p.path
	return p
}

func (r Request) header(name string) string {
	for _, h := range r.Headers {
		if strings.EqualFold(h.Name, name) {
			return strings.TrimSpace(h.Value)
		}
	}
	return ""
}

// spellings are the forms that any text may be in.
func spellings() []form {
	return []form{
		nil, calls("lower"), calls("upper"), calls("url_encode"), asComponent("url_encode"),
		calls("form_encode"), calls("url_encode lower"), calls("url_encode upper"),
	}
}

func (c *catalog) inputs() []*Term {
	terms := []*Term{Read("nonce")}
	for _, name := range c.options.Variables {
		terms = append(terms, variableTerm(name))
	}
	forms := append(spellings(), calls("from_base64"), calls("from_hex"), calls("hex"), calls("base64"), calls("json_escape"))
	undashed := call("replace", "-", "")
	return append(each(terms, forms...), each(terms[:1],
		form{undashed}, form{undashed, call("upper")}, calls("upper hex"), calls("from_hex base64"), calls("from_hex base64url"),
		form{undashed, call("first", "16")}, form{call("first", "8")}, form{call("first", "16")},
	)...)
}

func (c *catalog) addresses() []*Term {
	whole := Read("url")
	bare := whole.Then(call("before", "?"))
	terms := []*Term{c.method, Read("host"), Read("hostname"), whole, bare, whole.Then(call("after", "://")), bare.Then(call("after", "://"))}
	for _, t := range []*Term{c.path, Read("target")} {
		for n := range 5 {
			shorter := t
			if n > 0 {
				shorter = t.Then(call("drop_segments", strconv.Itoa(n)))
			}
			terms = append(terms, shorter, shorter.Then(call("trim_prefix", "/")))
		}
	}
	for _, n := range []string{"-1", "-2", "1", "2"} {
		terms = append(terms, c.path.Then(call("split", "/", n)).byChance().costing(2))
	}
	return append(each(terms, append(spellings(), calls("url_decode"))...), each([]*Term{c.query}, spellings()...)...)
}

func (c *catalog) headers() []*Term {
	var terms []*Term
	for _, name := range c.options.Headers {
		terms = append(terms, HeaderTerm(name))
	}
	for _, prefix := range c.options.HeaderPrefixes {
		pattern := "(" + Quote(prefix+"*") + ")"
		lines := source(FromRequest, "header_lines"+pattern, prefix+"* headers", func(o *Observation) string {
			text := ""
			for _, name := range o.Request.headerNames(prefix) {
				text += name + ":" + o.Request.header(name) + "\n"
			}
			return text
		})
		names := source(FromRequest, "header_names"+pattern, "header names", func(o *Observation) string {
			return strings.Join(o.Request.headerNames(prefix), ";")
		})
		terms = append(terms, lines, lines.Then(call("trim_suffix", "\n")))
		terms = append(terms, names, names.Then(call("replace", ";", " ")), names.Then(call("replace", ";", ",")))
	}
	return each(terms, nil, calls("lower"), calls("upper"))
}

// HeaderTerm returns the term that reads a header.
func HeaderTerm(name string) *Term {
	return source(FromRequest, "header("+Quote(name)+")", name, func(o *Observation) string { return o.Request.header(name) }).costing(2)
}

func (r Request) headerNames(prefix string) []string {
	var names []string
	for _, h := range r.Headers {
		if name := strings.ToLower(h.Name); strings.HasPrefix(name, prefix) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (c *catalog) bodies() []*Term {
	texts := each([]*Term{c.body}, nil, calls("minify_json"), calls("sort_json"), calls("remove_whitespace"), calls("trim"))
	for _, marks := range [][]string{{"\r", "\n"}, {"\r", "\n", "\t"}, {"\r"}} {
		var f form
		for _, mark := range marks {
			f = append(f, call("replace", mark, ""))
		}
		texts = append(texts, c.body.Then(f...))
	}
	quoted := form{call("json_escape")}
	terms := each(texts, append(spellings(), calls("base64"), quoted)...)
	// A script may add members of its own at either end.
	terms = append(terms, each(texts[1:2], form{call("trim_suffix", "}")}, form{call("trim_prefix", "{")})...)
	return append(terms, c.body.Then(call("length")).Labelled("body length").byChance())
}

// candidates returns the terms whose value is somewhere in a sample's text.
func (c *catalog) candidates(s sample) []*Term {
	terms := slices.Concat(c.basic, c.clocks(s))
	if !c.options.OnlyValues {
		terms = slices.Concat(terms, c.fields(s), c.lists(s))
	}
	return slices.DeleteFunc(terms, func(t *Term) bool {
		value, _ := t.Value(s.Observation)
		return value == "" || !strings.Contains(s.text, value)
	})
}

func (c *catalog) family(key string, build func() []*Term) []*Term {
	if c.families[key] == nil {
		c.families[key] = build()
	}
	return c.families[key]
}

// fields returns the terms that read one parameter or one member of the body.
func (c *catalog) fields(s sample) []*Term {
	var terms []*Term
	add := func(parent *Term, function, name string) {
		if !slices.Contains(c.options.Written, name) && len(terms) < maxFields*len(spellings()) {
			terms = append(terms, c.family(function+name, func() []*Term {
				field := parent.Then(call(function, name)).Labelled(name[strings.LastIndexByte(name, '.')+1:]).costing(2)
				if c.options.SameMembers && parent == c.body {
					field.cost = termCost - 1
				}
				return each([]*Term{field}, spellings()...)
			})...)
		}
	}
	for _, pair := range funcs.Pairs(taint.Plain(s.Request.place().query)) {
		add(c.query, "param", pair.Name.Reveal())
	}
	body, err := document.Parse(taint.Plain(s.Request.Body))
	if err != nil {
		return terms
	}
	var walk func(node *document.Node, prefix string)
	walk = func(node *document.Node, prefix string) {
		for _, member := range node.Members() {
			add(c.body, "field", prefix+member.Name)
			walk(member, prefix+member.Name+".")
		}
	}
	walk(body.Root, "")
	return terms
}
