package diagnose

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// inQuery applies a change to the query of a site, which may hold the path too.
func inQuery(site *node, c change) []edit {
	if site.role == syntax.Query {
		return altering(c, site)
	}
	return altering(func(target taint.Text) taint.Text {
		path, query, _ := taint.Cut(target, "?")
		if query = c(query); taint.Len(query) == 0 {
			return path
		}
		return taint.Concat(path, taint.Plain("?"), query)
	}, site)
}

func (c *catalog) addQuery() {
	for _, site := range c.sites(syntax.Query, syntax.Target, syntax.URL) {
		c.addQueryMark(site)
		if taint.Len(c.url.Query) > 0 {
			c.addQueryContent(site)
			c.addQueryEncoding(site)
		}
	}
	// Once a scheme has encoded the query again, a plus sign that was sent is out of sight.
	asSent := c.where(func(n *node) bool { return n.inner && n.expr == syntax.Query })
	c.family(Query, "query encoding", encoding).add(altering(replacing("+", "%20"), asSent...),
		"A + in the query was signed as a space; %s takes it as a plus sign. Send a space as %%20.", c.vendor)
}

func (c *catalog) addQueryMark(site *node) {
	f, marks := c.family(Query, "query mark", finishing), c.sites(queryMark)
	const drop, keep = "A ? was signed before the query; %s expects none. Leave it out.",
		"The ? before the query was not signed; %s expects it. Put it in."
	switch {
	case taint.Len(c.url.Query) == 0:
		f.add(altering(appending("?"), site), "A ? was signed although there is no query. Leave it out.")
	case site.role != syntax.Query:
		f.add(altering(func(target taint.Text) taint.Text {
			path, query, _ := taint.Cut(target, "?")
			return taint.Concat(path, query)
		}, site), keep, c.vendor)
		f.add(inQuery(site, prepending("?")), "The query was signed with its own ? after the one that follows the path. Leave one out.")
	case len(marks) > 0:
		f.add(setting(taint.Text{}, marks...), keep, c.vendor)
	default:
		f.add(altering(prepending("?"), site), drop, c.vendor)
	}
}

func (c *catalog) addQueryContent(site *node) {
	const mostNamed = 8
	f := c.family(Query, "query", composing)
	nothing := func(taint.Text) taint.Text { return taint.Text{} }
	const leftOut = "The query was left out of the signed text; %s signs it. Add it, as it is sent."
	f.add(append(inQuery(site, nothing), setting(taint.Text{}, c.sites(queryMark)...)...), leftOut, c.vendor)
	if site.role == syntax.Query {
		f.add(inQuery(site, nothing), leftOut, c.vendor)
		f.add(setting(c.url.Query, site),
			"The query was signed as it was sent; %s expects %s. Put it in that form before signing.", c.vendor, brief(site.value))
	}
	const unsort = "The query was signed %s; %s expects %s. Build the query once, and sign and send that same string."
	expected := site.value
	if site.role != syntax.Query {
		_, expected, _ = taint.Cut(expected, "?")
	}
	f.add(inQuery(site, weburl.Sort), unsort, "sorted by name", c.vendor, brief(expected))
	f.add(inQuery(site, sorting(func(p weburl.Param) string { return p.Raw.Reveal() })),
		unsort, "sorted by name and value", c.vendor, brief(expected))
	f.add(inQuery(site, sorting(func(p weburl.Param) string { return strings.ToLower(p.Name.Reveal()) })),
		unsort, "sorted without regard to case", c.vendor, brief(expected))

	params := weburl.Params(expected)
	for _, p := range params[:min(len(params), mostNamed)] {
		name := p.Name.Reveal()
		f.add(inQuery(site, editing(func(list []weburl.Param) []weburl.Param {
			return slices.DeleteFunc(list, func(p weburl.Param) bool { return p.Name.Reveal() == name })
		})), "The parameter %s was left out of the signed query. Add it before signing.", brief(p.Name))
		if other := otherSpelling(name); other != name && !taint.HasSecret(p.Name) {
			c.family(Query, "", composing).add(inQuery(site, renaming(name, other)),
				"The query was signed with %s, but sent with %s. Spell it the same way in both.", brief(taint.Plain(other)), brief(p.Name))
		}
	}
	for _, order := range likelyOrders(params) {
		query := weburl.Query(order)
		f.rarely().add(inQuery(site, func(taint.Text) taint.Text { return query }), unsort, "in the order "+brief(query), c.vendor, brief(expected))
	}
}

func (c *catalog) addQueryEncoding(site *node) {
	f := c.family(Query, "query encoding", encoding)
	for _, way := range []struct {
		how    string
		change change
	}{
		{"with + for %20", replacing("%20", "+")},
		{"with %20 for +", replacing("+", "%20")},
		{"decoded", weburl.Decode},
		{"decoded", chain(replacing("+", " "), weburl.Decode)},
		{"decoded, but for its spaces", chain(weburl.Decode, replacing(" ", "%20"))},
		{"encoded twice", replacing("%", "%25")},
		{"encoded twice", eachValue(weburl.Encode)},
		{"encoded as a whole, = and & included", weburl.Encode},
		{"with its values encoded in another way", eachValue(chain(weburl.Decode, weburl.Encode))},
		{"with its values encoded in another way", eachValue(chain(weburl.Decode, weburl.Encode, replacing("%20", "+")))},
		{"with + for a space", replacing(" ", "+")},
		{"with lower-case escapes", spanwise(lowerEscapes)},
	} {
		f.add(inQuery(site, way.change),
			"The query was signed %s, which is not the form that %s signs. Encode it once, and sign before any other code touches it.",
			way.how, c.vendor)
	}
}

func editing(f func([]weburl.Param) []weburl.Param) change {
	return func(query taint.Text) taint.Text { return weburl.Query(f(weburl.Params(query))) }
}

func sorting(key func(weburl.Param) string) change {
	return editing(func(list []weburl.Param) []weburl.Param {
		slices.SortStableFunc(list, func(a, b weburl.Param) int { return strings.Compare(key(a), key(b)) })
		return list
	})
}

func renaming(from, to string) change {
	return editing(func(list []weburl.Param) []weburl.Param {
		for i, p := range list {
			if p.Name.Reveal() == from {
				list[i].Raw = taint.Concat(taint.Plain(to), taint.Slice(p.Raw, len(from), taint.Len(p.Raw)))
			}
		}
		return list
	})
}

func eachValue(c change) change {
	return editing(func(list []weburl.Param) []weburl.Param {
		for i, p := range list {
			if taint.Len(p.Value) > 0 {
				list[i].Raw = taint.Concat(p.Name, taint.Plain("="), c(p.Value))
			}
		}
		return list
	})
}

// otherSpelling turns apiKey into apikey, and back.
func otherSpelling(name string) string {
	if lower := strings.ToLower(name); lower != name {
		return lower
	}
	for _, word := range []string{"Key", "Id"} {
		if stem, found := strings.CutSuffix(name, strings.ToLower(word)); found && stem != "" {
			return stem + word
		}
	}
	return name
}

func lowerEscapes(text string) string {
	pieces := strings.Split(text, "%")
	for i, piece := range pieces {
		if i > 0 && len(piece) >= 2 {
			pieces[i] = strings.ToLower(piece[:2]) + piece[2:]
		}
	}
	return strings.Join(pieces, "%")
}

// likelyOrders gives every order of a few parameters. Of more, it gives the
// reverse, and each one moved to either end, as a key that is added later is.
func likelyOrders(params []weburl.Param) [][]weburl.Param {
	const mostPermuted, mostMoved = 5, 24
	switch {
	case len(params) <= mostPermuted:
		return permutations(params)
	case len(params) > mostMoved:
		return nil
	}
	orders := [][]weburl.Param{slices.Clone(params)}
	slices.Reverse(orders[0])
	for i := range params {
		one, rest := params[i:i+1], slices.Concat(params[:i], params[i+1:])
		orders = append(orders, slices.Concat(one, rest), slices.Concat(rest, one))
	}
	return orders
}

func permutations(params []weburl.Param) [][]weburl.Param {
	if len(params) <= 1 {
		return [][]weburl.Param{params}
	}
	var all [][]weburl.Param
	for i := range params {
		for _, rest := range permutations(slices.Concat(params[:i], params[i+1:])) {
			all = append(all, slices.Concat(params[i:i+1], rest))
		}
	}
	return all
}

func (c *catalog) addPath() {
	f := c.family(Path, "path", composing)
	c.addSitePaths(f)
	// Once a scheme has encoded the path again, the escapes that were sent are out of sight.
	asSent := c.where(func(n *node) bool { return n.inner && n.expr == syntax.Path })
	f.add(altering(substituting("%2F", "/"), asSent...),
		"The path was signed with each %%2F decoded, which made a separator of it. Take the path from the URL without decoding it.")
	f.add(altering(weburl.Decode, asSent...), "The path was decoded before it was signed. Take it from the URL as it is sent.")
}

func (c *catalog) addSitePaths(f family) {
	for _, site := range c.sites(syntax.Path, syntax.Target, syntax.URL) {
		expected, _, _ := taint.Cut(site.value, "?")
		for _, wrong := range c.wrongPaths(expected) {
			f.add(withPath(site, wrong.path), "Signed path was %s; %s expects %s. %s", brief(wrong.path), c.vendor, brief(expected), wrong.cure)
		}
		f.rarely().add(withPath(site, taint.Text{}), "The path was signed as empty; %s expects %s. Keep all of it.", c.vendor, brief(expected))
		if site.role != syntax.Path || !c.url.HasQuery {
			continue
		}
		// The whole URL takes the place of a path and a query that are signed apart.
		alone := append(setting(c.url.Text(), site), setting(taint.Text{}, c.sites(syntax.Query, queryMark)...)...)
		for _, edits := range [][]edit{alone, setting(c.url.Text(), site)} {
			f.add(edits, "Signed path was the whole URL, %s; %s expects %s. "+
				"Leave out the scheme and the host, and sign the query on its own.", brief(c.url.Text()), c.vendor, brief(expected))
		}
	}
}

// withPath edits a site to have another path before its query.
func withPath(site *node, signed taint.Text) []edit {
	return altering(func(target taint.Text) taint.Text {
		path, _, _ := taint.Cut(target, "?")
		return taint.Concat(signed, taint.Slice(target, taint.Len(path), taint.Len(target)))
	}, site)
}

// partialPaths are those that lack their start or their end.
func partialPaths(expected taint.Text) []wrongPath {
	text := expected.Reveal()
	last := strings.LastIndexByte(strings.TrimSuffix(text, "/"), '/')
	if last <= 0 {
		return nil
	}
	const lastOnly, parent = "That is only the last segment; sign all of them.", "That is the parent path; sign the last segment too."
	return []wrongPath{
		{taint.Slice(expected, last+1, len(text)), lastOnly},
		{taint.Slice(expected, last, len(text)), lastOnly},
		{taint.Slice(expected, 0, last), parent},
		{taint.Slice(expected, 0, last+1), parent},
	}
}

type wrongPath struct {
	path taint.Text
	cure string
}

func (c *catalog) wrongPaths(expected taint.Text) []wrongPath {
	unslash, dropFirst := applying("trim_prefix", "/"), applying("drop_segments", "1")
	sent, bare := c.url.Path, unslash(expected)
	toggled := wrongPath{appending("/")(expected), "Drop the trailing slash."}
	if strings.HasSuffix(expected.Reveal(), "/") {
		toggled = wrongPath{applying("trim_suffix", "/")(expected), "Keep the trailing slash, or do not send it."}
	}
	asSent := "Sign it in that form."
	if unslash(dropFirst(sent)).Reveal() == bare.Reveal() {
		asSent = "Drop the first segment."
	}
	const keepFirst, noHost = "Keep the first segment.", "Leave out the scheme and the host."
	shorter := dropFirst(prepending("/")(bare))
	paths := []wrongPath{
		{bare, "Keep the leading slash."},
		{prepending("/")(expected), "Drop the leading slash."},
		toggled,
		{sent, asSent},
		{unslash(sent), asSent},
		{shorter, keepFirst},
		{unslash(shorter), keepFirst},
		{dropFirst(shorter), "Keep the first two segments."},
		{taint.Concat(taint.Plain("https://"), c.url.Host, sent), noHost},
		{taint.Concat(taint.Plain("http://"), c.url.Host, sent), noHost},
		{taint.Concat(c.url.Host, sent), "Leave out the host."},
		{weburl.Decode(expected), "Do not decode it."},
		{replacing("%", "%25")(expected), "Do not encode it again."},
		{applying("lower")(expected), "Keep its case."},
	}
	if strings.Contains(expected.Reveal(), "://") {
		const asCalled = "Sign the URL exactly as it is called."
		return []wrongPath{
			{sent, "Sign the whole URL."},
			toggled,
			{replacing("https://", "http://")(expected), asCalled},
			{replacing("http://", "https://")(expected), asCalled},
		}
	}
	paths = append(paths, partialPaths(expected)...)
	// No path at all is a part left out.
	return slices.DeleteFunc(paths, func(w wrongPath) bool { return taint.Len(w.path) == 0 })
}
