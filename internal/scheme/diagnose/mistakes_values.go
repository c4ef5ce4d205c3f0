package diagnose

import (
	"cmp"
	"crypto"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

const signExactly = "Sign exactly what is sent."

// addMethod covers the method's case, and code that was written for another method.
func (c *catalog) addMethod() {
	f := c.family(Layout, "method", composing)
	for _, site := range c.sites(syntax.Method) {
		const wrongCase = "The method was signed in %s case; %s expects %s. Change its case."
		f.add(altering(applying("lower"), site), wrongCase, "lower", c.vendor, brief(site.value))
		f.add(altering(applying("upper"), site), wrongCase, "upper", c.vendor, brief(site.value))
		for _, method := range []string{"GET", "POST", "PUT", "PATCH", "DELETE"} {
			if site.value.Reveal() == strings.ToLower(site.value.Reveal()) {
				method = strings.ToLower(method)
			}
			f.add(setting(taint.Plain(method), site),
				"The method was signed as %s, but the request is a %s. Sign the method that is sent.", method, c.request.Method)
		}
	}
}

// inHeader edits a header's value, both where it is signed alone and in a list of lines.
func (c *catalog) inHeader(name, sent, signed string) []edit {
	name = strings.ToLower(name)
	var edits []edit
	for _, site := range c.where(isHeader) {
		call := site.expr.(*syntax.Call)
		switch {
		case call.Func.Name == "header" && strings.EqualFold(c.reading.Value(call.Args[0]).Reveal(), name):
			edits = append(edits, setting(taint.Plain(signed), site)...)
		case strings.Contains(site.value.Reveal(), name+":"+sent+"\n"):
			edits = append(edits, altering(substituting(name+":"+sent+"\n", name+":"+signed+"\n"), site)...)
		}
	}
	return edits
}

// addHost covers a port that was added or dropped, and a host that a proxy replaced.
func (c *catalog) addHost() {
	sent := c.url.Host.Reveal()
	name := sent
	if colon := strings.LastIndexByte(sent, ':'); colon > strings.LastIndexByte(sent, ']') {
		name = sent[:colon]
	}
	add := func(f family, signed, how string) {
		edits := slices.Concat(
			setting(taint.Plain(signed), c.sites(syntax.Host)...),
			altering(substituting("://"+sent, "://"+signed), c.sites(syntax.URL)...),
			c.inHeader("Host", sent, signed),
		)
		f.add(edits, "The host was signed %s, but sent as %s. Sign the Host header exactly as it is sent.", how, brief(c.url.Host))
	}
	f := c.family(Layout, "host", composing)
	add(f, name, "without its port")
	for i, port := range []string{"443", "80", "8443", "8080", "8000", "3000", "5000", "9000"} {
		if i == 2 {
			f = f.rarely()
		}
		add(f, name+":"+port, "with the port "+port)
	}
	f = c.family(Layout, "host", composing)
	add(f, "https://"+sent, "with https:// before it")
	forwarded, _ := c.request.Header("X-Forwarded-Host")
	for _, other := range append(c.exampleHosts(), forwarded.Reveal()) {
		if other != "" {
			add(f, other, "as "+brief(taint.Plain(other)))
		}
	}
}

// exampleHosts are those of the scheme's tests, which sample code often has written in.
func (c *catalog) exampleHosts() []string {
	var hosts []string
	for _, test := range c.def.Tests {
		_, rest, _ := strings.Cut(test.URL, "://")
		host, _, _ := strings.Cut(rest, "/")
		hosts = append(hosts, host)
	}
	return slices.Compact(hosts)
}

// addContentType covers a library that sets or changes the type after it is signed.
func (c *catalog) addContentType() {
	value, _ := c.request.Header("Content-Type")
	sent := value.Reveal()
	bare, _, _ := strings.Cut(sent, ";")
	types := []string{
		bare, "application/json", "application/x-www-form-urlencoded",
		"text/plain", "application/xml", "text/xml", "application/octet-stream",
	}
	f := c.family(Layout, "content type", composing)
	for i, base := range types {
		for _, charset := range []string{"", "; charset=utf-8", "; charset=UTF-8", ";charset=UTF-8", ";charset=utf-8"} {
			f.rare = i > 1
			if base != "" {
				const changed = "The Content-Type was signed as %s, but sent as %s. " +
					"Something changed it after signing; set it first, and sign exactly what is sent."
				f.add(c.inHeader("Content-Type", sent, base+charset), changed, brief(taint.Plain(base+charset)), brief(value))
			}
		}
	}
}

// addVariables covers one credential that was signed in place of another.
func (c *catalog) addVariables() {
	for _, site := range c.nodes {
		name, isVariable := site.expr.(syntax.VariableRef)
		if !isVariable || site.keyed {
			continue
		}
		for _, other := range c.def.Variables {
			if other.Secret || other.Key != "" {
				continue
			}
			if value := c.reading.Value(syntax.VariableRef(other.Name)); taint.Len(value) > 0 && !hasHole(value) {
				c.family(Layout, fmt.Sprint("value ", site.id), composing).add(setting(value, site),
					"The %s was signed in place of the %s. Sign the %[2]s.", other.Name, name)
			}
		}
	}
}

// addMembers covers a member of the body that is signed on its own, in another spelling.
func (c *catalog) addMembers() {
	const most = 24
	members := c.where(func(n *node) bool {
		return n.formula.fn != nil && n.formula.fn.Has(funcs.Extracts) && n.formula.inputs[0].role == syntax.Body && len(n.formula.inputs) > 1
	})
	for _, n := range members[:min(len(members), most)] {
		f := c.family(Body, fmt.Sprint("value ", n.id), composing)
		for _, signed := range otherSpellings(n.value.Reveal()) {
			value := taint.Derive(n.value, signed)
			f.add(setting(value, n), "The member %s was signed as %s, but sent as %s. %s",
				brief(n.formula.inputs[1].value), brief(value), brief(n.value), signExactly)
		}
	}
}

// otherSpellings lists what code does to a value between signing it and sending it.
func otherSpellings(text string) []string {
	list := []string{strings.TrimSpace(text), weburl.Encode(taint.Plain(text)).Reveal(), strings.ToUpper(text), strings.ToLower(text)}
	if consistsOf(text, "0123456789.") {
		inMinorUnits := strings.Replace(twoDecimals(text), ".", "", 1)
		list = append(list, shortNumber(text), floatNumber(text), twoDecimals(text), inMinorUnits, strings.Replace(text, ".", ",", 1))
	}
	if consistsOf(text, "0123456789") && len(text) > 2 {
		inMajorUnits := text[:len(text)-2] + "." + text[len(text)-2:]
		list = append(list, inMajorUnits, shortNumber(inMajorUnits))
	}
	slices.Sort(list)
	return slices.DeleteFunc(slices.Compact(list), func(other string) bool { return other == text })
}

// addParameters covers one parameter of the query that is signed in another spelling.
func (c *catalog) addParameters() {
	const most = 24
	f := c.family(Query, "query", composing).rarely()
	sites := c.where(func(n *node) bool { return n.expr == syntax.Query || n.expr == syntax.Target || n.expr == syntax.URL })
	params := weburl.Params(c.url.Query)
	for _, p := range params[:min(len(params), most)] {
		for _, signed := range otherSpellings(p.Value.Reveal()) {
			f.add(altering(substituting(p.Raw.Reveal(), p.Name.Reveal()+"="+signed), sites...),
				"The parameter %s was signed as %s, but sent as %s. %s",
				brief(p.Name), brief(taint.Derive(p.Value, signed)), brief(p.Value), signExactly)
		}
	}
}

// addRepeatedHeaders covers a header that is sent twice, whose values belong on one line.
func (c *catalog) addRepeatedHeaders() {
	const most = 50
	f := c.family(Layout, "", composing)
	headers := c.request.Headers[:min(len(c.request.Headers), most)]
	for i, h := range headers {
		joined, _ := c.request.Header(h.Name)
		isFirst := slices.IndexFunc(headers, func(other eval.Header) bool { return strings.EqualFold(other.Name, h.Name) }) == i
		rest, repeated := strings.CutPrefix(joined.Reveal(), h.Value.Reveal()+",")
		if !isFirst || !repeated {
			continue
		}
		value := h.Value.Reveal()
		for _, signed := range []string{value + "\n" + strings.ToLower(h.Name) + ":" + rest, value + ", " + rest, value, rest} {
			f.add(c.inHeader(h.Name, joined.Reveal(), signed),
				"The header %s is sent twice, and was not signed as one. Join its values with a comma and no space.", brief(taint.Plain(h.Name)))
		}
	}
}

// addObjectHash covers CryptoJS, which gives one fixed hash for any object.
func (c *catalog) addObjectHash() {
	const ofAnyObject = "4ea5c508a6566e76240543f8feb06fd457777be39549c4016436afda65d2330e"
	sum, _ := hex.DecodeString(ofAnyObject) // it is hex
	hashes := c.where(func(n *node) bool {
		return n.is(funcs.Hashing) && n.formula.fn.Name == "sha256" && n.formula.inputs[0].role == syntax.Body
	})
	f := c.family(Body, "body", composing)
	f.blind = true
	f.add(setting(taint.Plain(string(sum)), hashes...),
		"The body's hash is the one that CryptoJS gives for any object. "+
			"Hash the body's text, such as pm.request.body.raw, and not the object that holds it.")
}

// addHashedTwice covers a hash that was given to a signing function which hashes again.
func (c *catalog) addHashedTwice() {
	if c.reading.Signature == nil {
		return
	}
	const twice = "The text was hashed before it was signed, and the signing function hashed it again. Give it the text itself."
	f := c.family(Layout, "hashed twice", encoding)
	hash := applying(strings.ToLower(strings.ReplaceAll(cmp.Or(c.reading.Signature.Call.Func.Signature.Hash, crypto.SHA512).String(), "-", "")))
	for _, hashed := range []change{hash, chain(hash, applying("hex")), chain(hash, applying("base64"))} {
		f.add(altering(hashed, c.root), twice)
	}
}
