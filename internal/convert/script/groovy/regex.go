package groovy

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/dlclark/regexp2/v2"

	"sigpost/internal/convert/script/world"
)

const (
	maxPattern = 10_000
	matchTime  = time.Second
	// compileCost is what making a pattern counts as, in steps.
	compileCost = 100
)

// regex is Java's Pattern. Go's own engine has no lookaround or backreferences.
type regex struct {
	source string
	engine *regexp2.Regexp
}

func (m *machine) regex(v value) *regex {
	if ready, ok := v.(*regex); ok {
		return ready
	}
	source := m.show(v)
	if known := m.patterns[source]; known != nil {
		return known
	}
	m.spend(compileCost + len(source))
	if len(source) > maxPattern {
		m.reserve(maxText + 1)
	}
	engine, err := regexp2.Compile(fromJavaPattern(source), regexp2.RE2, regexp2.OptionMaintainCaptureOrder())
	if err != nil {
		m.lacks("a regular expression of this form")
	}
	engine.MatchTimeout = matchTime
	m.patterns[source] = &regex{source, engine}
	return m.patterns[source]
}

// fromJavaPattern rewrites what only Java has.
func fromJavaPattern(source string) string {
	var b strings.Builder
	inClass := false
	for source != "" {
		piece := source[:1]
		if piece == `\` && len(source) > 1 {
			piece = source[:2]
		}
		source = source[len(piece):]
		switch {
		case piece == `\Q`:
			piece, source, _ = strings.Cut(source, `\E`)
			piece = regexp.QuoteMeta(piece)
		case piece == `\R`:
			piece = `(?:\r\n|[\n\r])`
		case piece == `\p`:
			piece, source = posixClass(source, inClass)
		case piece == "[" || piece == "]":
			inClass = piece == "["
		case piece == "$" && !inClass:
			piece = `(?:$|(?=\r?\n\z))`
		}
		b.WriteString(piece)
	}
	return b.String()
}

func posixClass(source string, inClass bool) (class, rest string) {
	name, rest, _ := strings.Cut(strings.TrimPrefix(source, "{"), "}")
	if !slices.Contains(strings.Fields("Alpha Digit Alnum Punct Space Upper Lower XDigit Cntrl Print Graph Blank ASCII"), name) {
		return `\p`, source
	}
	class = "[:" + strings.ToLower(name) + ":]"
	if !inClass {
		class = "[" + class + "]"
	}
	return class, rest
}

func (r *regex) className() string { return "Pattern" }

func (r *regex) invoke(c *call) value {
	switch c.name {
	case "matcher":
		return &matcher{regex: r, text: c.text(0)}
	case "pattern", "toString":
		return r.source
	case "split":
		return c.split(r, c.text(0), c.intOr(1, 0))
	}
	return unknown
}

func (c *call) onPatternClass() value {
	switch c.name {
	case "compile":
		flags := ""
		for i, letter := range []string{"", "(?i)", "(?x)", "(?m)", "", "(?s)"} {
			if c.intOr(1, 0)&(1<<i) != 0 {
				flags += letter
			}
		}
		return c.regex(flags + c.text(0))
	case "matches":
		return c.matches(c.regex(c.arg(0)), c.text(1))
	case "quote":
		return `\Q` + c.text(0) + `\E`
	case "quoteReplacement":
		return strings.NewReplacer(`\`, `\\`, `$`, `\$`).Replace(c.text(0))
	}
	return unknown
}

// matcher is a search under way.
type matcher struct {
	regex   *regex
	text    string
	current *regexp2.Match
	started bool
}

func (s *matcher) reset() { s.started = false }

func (m *machine) find(s *matcher) bool {
	m.spend(2)
	var err error
	switch {
	case !s.started:
		m.reserve(len(s.text))
		s.current, err = s.regex.engine.FindStringMatch(s.text)
	case s.current != nil:
		s.current, err = s.regex.engine.FindNextMatch(s.current)
	}
	s.started = true
	if err != nil {
		m.refuse(world.TooSlow, "a regular expression takes too long")
	}
	return s.current != nil
}

func (m *machine) anchored(r *regex, end string) *regex {
	return m.regex(`\A(?:` + r.source + `)` + end)
}

func (m *machine) matches(r *regex, text string) bool {
	return m.find(&matcher{regex: m.anchored(r, `\z`), text: text})
}

func (m *machine) group(s *matcher, which value) value {
	if s.current == nil {
		m.throw("IllegalStateException", "no match was found")
	}
	var g *regexp2.Group
	if name, ok := which.(string); ok {
		g = s.current.GroupByName(name)
	} else {
		g = s.current.GroupByNumber(int(m.toLong(which)))
	}
	switch {
	case g == nil:
		return m.throw("IndexOutOfBoundsException", "no such group")
	case len(g.Captures) == 0:
		return nil
	}
	return g.String()
}

// found is the match as Groovy hands it out: a text, or a list if there are groups.
func (m *machine) found(s *matcher) value {
	if s.current.GroupCount() == 1 {
		return s.current.String()
	}
	groups := &list{}
	for i := range s.current.GroupCount() {
		groups.items = append(groups.items, m.group(s, int32(i)))
	}
	return groups
}

func (s *matcher) all(m *machine) []value {
	var matches []value
	for s.reset(); m.find(s); {
		matches = append(matches, m.found(s))
	}
	return matches
}

func (s *matcher) className() string { return "Matcher" }

func (s *matcher) invoke(c *call) value {
	switch c.name {
	case "find":
		return c.find(s)
	case "matches", "lookingAt":
		whole := &matcher{regex: c.anchored(s.regex, map[string]string{"matches": `\z`}[c.name]), text: s.text}
		found := c.find(whole)
		s.current = whole.current
		return found
	case "group":
		if !c.has(0) {
			return c.group(s, int32(0))
		}
		return c.group(s, c.arg(0))
	case "groupCount":
		return int32(len(s.regex.engine.GetGroupNumbers()) - 1)
	case "start", "end":
		c.group(s, int32(0))
		start, size := s.current.ByteRange()
		if c.name == "end" {
			start += size
		}
		return int32(length(s.text[:start]))
	case "replaceAll":
		return c.replace(s.regex, s.text, c.arg(0), maxSteps)
	case "replaceFirst":
		return c.replace(s.regex, s.text, c.arg(0), 1)
	case "getCount", "size":
		return int32(len(s.all(c.machine)))
	case "getAt":
		return listOf(s.all(c.machine)).invoke(c)
	case "reset":
		s.reset()
		return s
	}
	return unknown
}

// replace takes a closure, or a text in which $1 is a group.
func (m *machine) replace(r *regex, text string, with value, most int) string {
	var out builder
	from := 0
	for s := (&matcher{regex: r, text: text}); most > 0 && m.find(s); most-- {
		start, size := s.current.ByteRange()
		out.add(m, text[from:start])
		from = start + size
		if f, ok := with.(*closure); ok {
			out.add(m, m.show(m.callClosure(f, m.found(s))))
		} else {
			m.substitute(&out, s, m.show(with))
		}
	}
	return string(out.text) + text[from:]
}

func (m *machine) substitute(out *builder, s *matcher, with string) {
	for with != "" {
		m.spend(1)
		var piece value = with[:1]
		rest := with[1:]
		switch {
		case piece != `\` && piece != "$":
		case piece == `\` && rest != "":
			piece = rest[:1]
			rest = rest[1:]
		case strings.HasPrefix(rest, "{"):
			name, after, _ := strings.Cut(rest[1:], "}")
			piece = m.group(s, name)
			rest = after
		case rest != "" && '0' <= rest[0] && rest[0] <= '9':
			piece = m.group(s, int32(rest[0]-'0'))
			rest = rest[1:]
		default:
			m.throw("IllegalArgumentException", "a replacement has a stray $ or \\")
		}
		if piece != nil {
			out.add(m, m.show(piece))
		}
		with = rest
	}
}

func (m *machine) split(r *regex, text string, limit int) value {
	var parts []string
	from := 0
	for s := (&matcher{regex: r, text: text}); (limit <= 0 || len(parts) < limit-1) && m.find(s); {
		if start, size := s.current.ByteRange(); start+size > 0 {
			parts = append(parts, text[from:start])
			from = start + size
		}
	}
	parts = append(parts, text[from:])
	for limit == 0 && text != "" && len(parts) > 0 && parts[len(parts)-1] == "" {
		parts = parts[:len(parts)-1]
	}
	return &list{element: "String", items: listOfTexts(parts).items}
}

func (c *call) matchText(s string) value {
	switch c.name {
	case "bitwiseNegate":
		return c.regex(s)
	case "matches":
		return c.matches(c.regex(c.arg(0)), s)
	case "replaceAll":
		return c.replace(c.regex(c.arg(0)), s, c.notNull(1), maxSteps)
	case "replaceFirst":
		return c.replace(c.regex(c.arg(0)), s, c.notNull(1), 1)
	case "split":
		if !c.has(0) {
			return &list{element: "String", items: listOfTexts(strings.Fields(s)).items}
		}
		return c.split(c.regex(c.arg(0)), s, c.intOr(1, 0))
	case "find", "findAll", "eachMatch":
		if is[*closure](c.peek(0)) {
			return unknown
		}
		found := c.findAll(&matcher{regex: c.regex(c.arg(0)), text: s})
		if c.name == "find" {
			return append(found, nil)[0]
		}
		return listOf(found)
	}
	return unknown
}

func (c *call) findAll(s *matcher) []value {
	var found []value
	for (c.name != "find" || len(found) == 0) && c.find(s) {
		if c.has(1) {
			found = append(found, c.callClosure(c.closure(1), c.found(s)))
		} else {
			found = append(found, s.current.String())
		}
	}
	c.rest(1)
	return found
}
