package diagnose

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// A tool such as Postman fills its variables in after the signing script has run.
const fillInFirst = "The %s was signed with %s as text, and the tool filled it in afterwards. " +
	"Fill in the variables before signing, and send that same text."

type valuePatterns struct{ uuid, seconds, instant, member *regexp.Regexp }

var values = sync.OnceValue(func() valuePatterns {
	return valuePatterns{
		uuid:    regexp.MustCompile(`[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}`),
		seconds: regexp.MustCompile(`\b1\d{9}\b`),
		instant: regexp.MustCompile(`\d{4}-\d\d-\d\dT[\d:.]+Z`),
		member:  regexp.MustCompile(`"(\w+)" ?: ?(?:"([^"\\]+)"|([\d.]+))`),
	}
})

func braced(name string) string { return "{{" + name + "}}" }

// addPlaceholders covers {{variables}} that were still text when they were signed.
func (c *catalog) addPlaceholders() {
	if taint.Len(c.request.Body) <= ordinaryBody {
		c.addBodyPlaceholders()
	}
	for _, site := range c.sites(syntax.Path, syntax.Target, syntax.URL) {
		c.addPathPlaceholders(site)
	}
	for _, site := range c.sites(syntax.Query, syntax.Target, syntax.URL) {
		params := weburl.Params(c.url.Query)
		for _, p := range params[:min(len(params), 8)] {
			for _, name := range spellings(p.Name.String()) {
				signed := substituting(p.Raw.Reveal(), p.Name.Reveal()+"="+braced(name))
				c.family(Query, "query", composing).rarely().add(inQuery(site, signed), fillInFirst, "query", braced(name))
			}
		}
	}
	for _, site := range c.nodes {
		if name, isVariable := site.expr.(syntax.VariableRef); isVariable {
			kind := map[bool]Kind{true: Key, false: Layout}[site.keyed]
			for _, spelling := range spellings(string(name)) {
				c.family(kind, "", composing).rarely().add(setting(taint.Plain(braced(spelling)), site), fillInFirst, "request", braced(spelling))
			}
		}
	}
}

func (c *catalog) addBodyPlaceholders() {
	const mostMembers = 24
	sites := c.sites(syntax.Body)
	body := c.request.Body.Reveal()
	for i, dynamic := range []struct {
		pattern *regexp.Regexp
		names   []string
	}{
		{values().uuid, []string{"$guid", "$randomUUID"}},
		{values().seconds, []string{"$timestamp"}},
		{values().instant, []string{"$isoTimestamp"}},
	} {
		for _, name := range dynamic.names {
			if dynamic.pattern.MatchString(body) {
				signed := whole(func(text string) string { return dynamic.pattern.ReplaceAllLiteralString(text, braced(name)) })
				c.family(Body, fmt.Sprint("placeholder ", i), composing).add(altering(signed, sites...), fillInFirst, "body", braced(name))
			}
		}
	}
	f := c.family(Body, "body", composing).rarely()
	for _, at := range values().member.FindAllStringSubmatchIndex(body, mostMembers) {
		from := max(at[4], at[6])
		to := max(at[5], at[7])
		for _, name := range append(spellings(body[at[2]:at[3]]), "$randomInt", "$guid", "$randomUUID") {
			signed := taint.Concat(taint.Slice(c.request.Body, 0, from), taint.Plain(braced(name)), taint.Slice(c.request.Body, to, len(body)))
			f.add(setting(signed, sites...), fillInFirst, "body", braced(name))
		}
	}
}

func (c *catalog) addPathPlaceholders(site *node) {
	f := c.family(Path, "path", composing).rarely()
	path := c.url.Path
	add := func(signed taint.Text, placeholder string) {
		f.add(withPath(site, signed), fillInFirst, "path", placeholder)
	}
	for _, base := range []string{"base_url", "url", "host", "base_uri", "api_url", "endpoint", "server", "domain", "hostname"} {
		for _, name := range spellings(base) {
			add(prepending(braced(name))(path), braced(name))
			add(prepending("/"+braced(name))(path), braced(name))
		}
	}
	segments := taint.Split(path, "/")
	for i := max(2, len(segments)-3); i < len(segments); i++ {
		owner := strings.TrimSuffix(segments[i-1].String(), "s")
		for _, name := range append(spellings(owner+"_id"), "id") {
			for _, placeholder := range []string{braced(name), ":" + name} {
				signed := slices.Clone(segments)
				signed[i] = taint.Plain(placeholder)
				add(taint.Join(signed, "/"), placeholder)
			}
		}
	}
}

// spellings gives a name as it is, and as people write a variable's.
func spellings(name string) []string {
	var snake strings.Builder
	for i, r := range name {
		if i > 0 && 'A' <= r && r <= 'Z' && 'a' <= name[i-1] && name[i-1] <= 'z' {
			snake.WriteByte('_')
		}
		snake.WriteRune(r)
	}
	words := strings.Split(strings.ToLower(snake.String()), "_")
	camel := words[0]
	for _, word := range words[1:] {
		camel += strings.ToUpper(word[:min(1, len(word))]) + word[min(1, len(word)):]
	}
	lower := strings.Join(words, "_")
	list := []string{
		name, camel, lower, strings.ToUpper(lower),
		strings.Join(words, "-"), strings.Join(words, ""), strings.Replace(camel, "Url", "URL", 1),
	}
	slices.Sort(list)
	return slices.Compact(list)
}
