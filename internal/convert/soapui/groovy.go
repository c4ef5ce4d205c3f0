package soapui

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/recognise"
	"sigpost/internal/convert/script"
	"sigpost/internal/convert/script/groovy/syntax"
	"sigpost/internal/convert/script/world"
)

// role says when a script runs.
type role int

const (
	// inOrder is a step, an assertion, or a setup or teardown script.
	inOrder role = iota
	inline
	onEvent
)

// groovyScript is a script, and what reading it showed.
type groovyScript struct {
	source, where string
	role          role
	// home is the scope that it runs in, and step the step that it belongs to, if any.
	home *scope
	step *step
	// title is what the report calls it.
	title string
	// result names the variable that takes an inline script's value.
	result string

	problem error
	writes  []write
	// writesAny holds the scopes in which it sets properties whose names are not known.
	writesAny []*scope
	foreign   []foreignWrite
	reads     map[string]bool
	// It changes the steps in touches, names those in mentioned, and expands those in consulted.
	touches, mentioned, consulted []*step
	touchesAny                    bool
	readsResponse                 bool
	// branches is set if it has a condition or a loop.
	branches bool
	steers   bool
	// logged names the locals that it writes to the log.
	logged []string
	// calls holds the Groovy steps that it runs.
	calls []*element
	// These are the statements that were not converted: those that change a property
	// or a request, the asserts, and the rest.
	computes, unchecked, unconverted lineSet

	// firstUsers holds the first request that was given each variable by running it.
	firstUsers map[string]*step
	wasRun     bool
	wasCarried bool
}

func (s *scope) newScript(source, where string, r role) *groovyScript {
	return &groovyScript{
		source:      source,
		where:       where,
		role:        r,
		home:        s,
		title:       "the Groovy script",
		reads:       map[string]bool{},
		computes:    lineSet{},
		unchecked:   lineSet{},
		unconverted: lineSet{},
		firstUsers:  map[string]*step{},
	}
}

// readScript adds what a script does to the order of events.
func (s *scope) readScript(source, where string, own *step) *groovyScript {
	g := s.newScript(source, where, inOrder)
	g.step = own
	if strings.TrimSpace(source) == "" {
		return g
	}
	if own != nil && own.request != nil {
		g.consulted = append(g.consulted, own)
	}
	s.scripts = append(s.scripts, g)
	result := s.read(g)
	if own != nil && own.request == nil {
		g.writes = append(g.writes, s.resultWrite(own, result))
	}
	signs := g.maySign() && (len(g.computes) > 0 || own != nil && own.isResultUsed)
	var unknown []write
	for _, w := range g.writes {
		if w.isCertain {
			unknown = slices.DeleteFunc(unknown, func(old write) bool { return old.name == w.name })
		}
		if w.kind == computed || signs && w.kind == assigned {
			unknown = append(unknown, w)
		} else {
			s.happen(&event{write: w, where: where})
		}
	}
	g.writes = unknown
	s.happen(&event{script: g, where: where})
	return g
}

// resultWrite sets ${step#result} to the value of a Groovy step.
func (s *scope) resultWrite(own *step, result symbol) write {
	w := write{name: own.result(), owner: s.named("Project"), kind: computed, isCertain: true, isResult: true}
	if text, known := (&reader{scope: s}).asText(result); known && result != keyword("null") {
		w.kind = assigned
		w.value = text
	}
	return w
}

func (g *groovyScript) maySign() bool {
	sources := []string{g.source}
	for _, called := range g.calls {
		sources = append(sources, called.text("config", "script"))
	}
	return slices.ContainsFunc(sources, func(source string) bool { return recognise.MaySign(world.Script{Source: source}) })
}

// dropsZeros reports whether the script has BigInteger's hex, and no sign of padding it.
func (g *groovyScript) dropsZeros() bool {
	has := func(text string) bool { return strings.Contains(g.source, text) }
	return has("BigInteger") && has(".toString(16)") && !slices.ContainsFunc([]string{`"0`, `'0`}, has)
}

// setsFromAfar reports whether the script may set a property of a suite or case that it is not in.
func (g *groovyScript) setsFromAfar(owner *scope, property string) bool {
	return owner.parent != nil && slices.ContainsFunc(g.foreign, func(w foreignWrite) bool {
		isHolder := w.holder == "" || w.holder == owner.holder.Name || owner.kind == "" && owner.test.step(w.holder) != nil
		return isHolder && (w.property == "" || w.property == property)
	})
}

// mayChange reports whether the script may change a step's request itself.
func (g *groovyScript) mayChange(s *step) bool {
	if g.role == onEvent {
		return g.touchesAny
	}
	isNamed := len(g.mentioned) == 0 || slices.Contains(g.mentioned, s) || g.problem != nil
	return slices.Contains(g.touches, s) || g.touchesAny && isNamed && (g.home.test == nil || g.home.test == s.test)
}

// inlineScript converts ${=code}. If reading it is not enough, it is run for each request that uses it.
func (s *scope) inlineScript(code, where string) string {
	if s.nesting >= maxNesting {
		return s.hole("="+code, "an inline Groovy expression that expands others")
	}
	s.nesting++
	defer func() { s.nesting-- }()

	// SoapUI expands "${#Project#name}" before it reads the code.
	g := s.newScript(paths().quotedExpansion.ReplaceAllString(code, `context.expand('$1$2')`), where, inline)
	value := s.read(g)
	if text, known := (&reader{scope: s}).asText(value); known && value != keyword("null") && len(g.writes) == 0 && len(g.computes) == 0 {
		return text
	}
	g.result = s.named("Project").unused("inline")
	s.inlines[g.result] = g
	s.scripts = append(s.scripts, g)
	return imported.Ref(g.result)
}

// reportScripts says what is left of each script, and looks for secrets in those that did not run.
func (p *project) reportScripts() {
	for _, g := range p.scripts {
		if !g.wasRun {
			g.home.inspect(g.source, g.where)
		}
		lost := maps.Clone(g.unchecked)
		if !g.wasCarried {
			maps.Copy(lost, g.computes)
			maps.Copy(lost, g.unconverted)
		}
		switch {
		case g.role == inline:
		case g.problem != nil:
			p.Skip(g.where, "%s, which cannot be read (%v)", g.title, g.problem)
		case len(lost) > 0:
			p.Skip(g.where, "%s, %s", g.title, lost)
		}
		if g.wasCarried && g.dropsZeros() {
			p.Warn(g.where, "the script writes a hash as a number, and so loses a leading zero one time in sixteen; the scheme keeps it. "+
				"If the API drops it too, add trim_prefix('0') after hex")
		}
		if g.steers {
			p.WarnOfFlow(g.where)
		}
	}
}

// inspect looks for secrets in a script that is not run.
func (s *scope) inspect(source, where string) {
	s.signers.Inspect(script.Parse(source, script.Groovy, host{s, where}))
}

// host lets the search for secrets follow a script's properties.
type host struct {
	*scope
	where string
}

func (h host) Expand(text string) string { return h.expand(text, h.where) }

// Variable reads the owner from its end: testRunner.testCase.testSuite is the suite.
func (h host) Variable(owner script.Chain, property string) string {
	kind := strings.TrimPrefix(owner.Last().Name, "get")
	if slices.Contains([]string{"project", "testsuite", "testcase"}, strings.ToLower(kind)) {
		return h.named(kind).variable(property)
	}
	return h.search(property)
}

// lineSet holds the numbers of lines.
type lineSet map[int]bool

func (l lineSet) add(s syntax.Statement) {
	for line := s.Line; line <= s.LastLine; line++ {
		l[line] = true
	}
}

// String is as in "lines 2, 5-7".
func (l lineSet) String() string {
	var spans []string
	for _, line := range slices.Sorted(maps.Keys(l)) {
		switch {
		case !l[line-1]:
			spans = append(spans, strconv.Itoa(line))
		case !l[line+1]:
			spans[len(spans)-1] += "-" + strconv.Itoa(line)
		}
	}
	if len(l) == 1 {
		return "line " + spans[0]
	}
	return "lines " + strings.Join(spans, ", ")
}
