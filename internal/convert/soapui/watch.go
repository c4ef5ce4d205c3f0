package soapui

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/recognise"
	"sigpost/internal/convert/script/groovy"
	"sigpost/internal/convert/script/world"
)

// watch runs the scripts that a request depends on, and gives it what they do, or holds it back.
func (s *step) watch() {
	links := slices.DeleteFunc(s.links, s.shares)
	if len(links) == 0 {
		return
	}
	job := recognise.Scripted{Request: s.request, Variable: s.variableFor}
	for _, l := range links {
		if reason := s.objection(l); reason != "" {
			s.scope.HoldBack(s.request, "%s", reason)
		}
		job.Scripts = append(job.Scripts, s.scriptsOf(l)...)
		for _, other := range slices.Concat(l.script.mentioned, l.script.consulted) {
			if other != s && other.test == s.test && !slices.Contains(job.Others, other.request) {
				job.Others = append(job.Others, other.request)
			}
		}
	}
	job.Others = append(job.Others, s.neighbours(links, job.Others)...)
	wasHeld := s.request.HeldBack != ""
	verdict := s.scope.signers.Carry(job)
	for _, l := range links {
		l.script.wasRun = l.script.wasRun || !wasHeld && s.scope.signers.Run != nil
		l.script.wasCarried = l.script.wasCarried || verdict == recognise.Signed
		for _, name := range l.wanted {
			if l.script.firstUsers[name] == nil && !s.request.Skip {
				l.script.firstUsers[name] = s
			}
		}
	}
}

// neighbours returns the other requests that a script may reach without naming them.
func (s *step) neighbours(links []link, have []*collections.Request) []*collections.Request {
	const most = 50
	goesThroughSteps := slices.ContainsFunc(links, func(l link) bool {
		return l.script.touchesAny || strings.Contains(l.script.source, "TestStep") || strings.Contains(l.script.source, "testStep")
	})
	if s.test == nil || !goesThroughSteps {
		return nil
	}
	var others []*collections.Request
	for _, other := range s.test.steps {
		if other != s && other.request != nil && !slices.Contains(have, other.request) && len(others) < most {
			others = append(others, other.request)
		}
	}
	return others
}

// shares reports whether all that the request wants of a script was drawn for an
// earlier request. If so, that one passes it on.
func (s *step) shares(l link) bool {
	isPassedOn := func(name string) bool {
		first := l.script.firstUsers[name]
		return first != nil && isDrawn(s.scope.signers.Carried(first.request, name))
	}
	if l.isDirect || slices.ContainsFunc(l.wanted, func(name string) bool { return !isPassedOn(name) }) {
		return false
	}
	for _, name := range l.wanted {
		imported.AddCapture(l.script.firstUsers[name].request, collections.Capture{Name: name, Source: collections.FromSent})
	}
	return true
}

// objection says why running a script for this request would not show what it does in a real run.
func (s *step) objection(l link) string {
	g := l.script
	isOwnDraw := !l.isDirect && len(l.wanted) > 0
	isRedrawn := false
	isConditional := l.isDirect
	for _, w := range g.writes {
		if slices.Contains(l.wanted, w.name) {
			isOwnDraw = isOwnDraw && w.kind == assigned
			isRedrawn = isRedrawn || isDrawn(w.value) && g.firstUsers[w.name] != nil
			isConditional = isConditional || !w.isCertain
		}
	}
	readsCaptures := g.readsResponse
	for name := range g.reads {
		readsCaptures = readsCaptures || s.scope.captured[name]
	}
	switch {
	case g.home.test != nil && g.home.test != s.test && (readsCaptures || !g.isPortable()):
		return "its " + strings.Join(l.wanted, ", ") + " is set by a script of another test case, at " + g.where
	case isOwnDraw && isRedrawn:
		return "it shares a value that the signing script of an earlier request draws"
	case readsCaptures && isConditional && !g.maySign() && g.branches:
		return "what its script at " + g.where + " does depends on a response"
	}
	return ""
}

// isPortable reports whether a script does the same in any test case.
func (g *groovyScript) isPortable() bool {
	isLocal := func(w write) bool { return w.owner.test != nil }
	for _, owner := range g.home.visible() {
		for _, name := range owner.variables {
			if owner.test != nil && g.reads[name] {
				return false
			}
		}
	}
	return len(g.mentioned)+len(g.consulted)+len(g.foreign) == 0 && !g.touchesAny && !slices.ContainsFunc(g.writes, isLocal)
}

// scriptsOf returns a script for the sandbox, after those that it calls.
func (s *step) scriptsOf(l link) []world.Script {
	g := l.script
	place := s.place()
	var scripts []world.Script
	for _, called := range g.calls {
		place.Role = groovy.OnCall
		place.Own = called.attr("name")
		scripts = append(scripts, place.Script(place.Own, called.text("config", "script")))
	}
	place.Role = map[role]groovy.Role{inOrder: groovy.InOrder, inline: groovy.Inline, onEvent: groovy.OnEvent}[g.role]
	place.Result = g.result
	place.Paste = l.paste
	place.KeepsZeros = g.dropsZeros()
	place.Own = ""
	if g.step != nil {
		place.Own = g.step.name
	}
	return append(scripts, place.Script(g.where, s.sharingKeys(g.source)))
}

// place describes the request's surroundings to the interpreter.
func (s *step) place() groovy.Place {
	place := groovy.Place{
		Project:    s.scope.root.attr("name"),
		Suite:      s.scope.named(groovy.SuiteScope).holder.Name,
		Case:       s.scope.holder.Name,
		SortsJSON:  hasOldGroovy(s.scope.root.attr("soapui-version")),
		Properties: map[string][]string{},
	}
	for holder := s.scope; holder != nil; holder = holder.parent {
		place.Properties[holder.kind] = holder.declared
	}
	steps := []*step{s}
	if s.test != nil {
		steps = s.test.steps
	}
	for _, other := range steps {
		place.Steps = append(place.Steps, other.describe())
		if other.isResultUsed {
			place.Properties[groovy.StepScope+other.name] = []string{"result"}
		} else if other.properties != nil && len(other.properties.declared) > 0 {
			place.Properties[groovy.StepScope+other.name] = other.properties.declared
		}
	}
	return place
}

// hasOldGroovy reports whether a version of SoapUI came with Groovy 2. Groovy 3 came with 5.6.1.
func hasOldGroovy(version string) bool {
	return version != "" && slices.Compare(versionNumbers(version), []int{5, 6, 1}) < 0
}

func versionNumbers(version string) []int {
	var numbers []int
	for piece := range strings.SplitSeq(version, ".") {
		n, _ := strconv.Atoi(piece) // a suffix such as -beta counts as 0
		numbers = append(numbers, n)
	}
	return numbers
}

func (s *step) describe() groovy.Step {
	described := groovy.Step{Name: s.name, Kind: s.kind, IsDisabled: s.source.isDisabled()}
	if s.request == nil {
		return described
	}
	described.PostsQuery = s.message.attr("postQueryString") == "true"
	_, afterScheme, _ := strings.Cut(endpointOf(s.message, s.method.service), "://")
	described.EndpointSegments = strings.Count(strings.TrimSuffix(afterScheme, "/"), "/")
	segments := strings.Split(strings.TrimPrefix(s.method.path, "/"), "/")
	if s.kind == "httprequest" {
		described.EndpointSegments = 0
		segments = strings.Split(afterScheme, "/")[1:]
	}
	for _, p := range parametersOf(s.method, s.message) {
		parameter := groovy.Parameter{Name: p.name, Style: p.style, IsEmpty: p.value == ""}
		if at := slices.Index(segments, "{"+p.name+"}"); at >= 0 && p.style == "TEMPLATE" {
			parameter.Segment = described.EndpointSegments + at + 1
		}
		described.Parameters = append(described.Parameters, parameter)
	}
	own, _ := headersOf(s.message)
	for _, name := range append(headerNames(s.request), "Content-Type") {
		if !slices.ContainsFunc(own, func(h *element) bool { return strings.EqualFold(h.attr("key"), name) }) {
			described.Implied = append(described.Implied, name)
		}
	}
	return described
}

func headerNames(r *collections.Request) []string {
	var names []string
	for _, h := range r.Headers {
		names = append(names, h.Name)
	}
	return names
}

// variableFor returns the collection's name for a variable that a running script asks for.
func (s *step) variableFor(key world.Key) string {
	if name, ok := strings.CutPrefix(key.Scope, groovy.ResponseScope); ok {
		return s.responseVariable(name, key.Name)
	}
	if name, ok := strings.CutPrefix(key.Scope, groovy.StepScope); ok {
		if other := s.test.step(name); other != nil && other.kind == "groovy" {
			return other.result()
		} else if other != nil && other.properties != nil {
			return other.properties.variable(key.Name)
		}
		return imported.Spell(key.Name) // a column of --data
	}
	switch key.Scope {
	case groovy.InlineScope:
		return key.Name
	case groovy.KeyStoreScope:
		return s.scope.keyStoreVariable()
	case groovy.ContextScope:
		return s.scope.inContext(key.Name)
	case groovy.AnyScope:
		return s.scope.search(key.Name)
	}
	return s.scope.named(key.Scope).variable(key.Name)
}

func (s *step) responseVariable(stepName, path string) string {
	if from := s.test.step(stepName); from != nil && from.request != nil && from.order < s.order {
		if name, ok := s.test.capture(from, path, ""); ok {
			return name
		}
	}
	s.scope.HoldBack(s.request, "its script reads a response that cannot be captured before it")
	return "response"
}

// keyStoreVariable returns the secret that stands for the keystore which a script opens.
func (p *project) keyStoreVariable() string {
	if p.keyStore == "" {
		p.keyStore = p.scope.unused("private_key")
		p.MarkSecret(p.keyStore)
		p.Warn(p.folder.Name, "a script opens a keystore, which was not read; give it with `sigpost secret set %s --file FILE`, "+
			"and its password as key_password", p.keyStore)
	}
	return p.keyStore
}

// handlers returns the event handlers that run just before the request is sent.
func (s *step) handlers() []*groovyScript {
	var found []*groovyScript
	for _, handler := range s.scope.root.all("eventHandlers") {
		kind := handler.attr("type")
		isBefore := kind == "RequestFilter.filterRequest" || kind == "SubmitListener.beforeSubmit" ||
			kind == "TestRunListener.beforeStep" && s.test != nil
		if isBefore && appliesTo(handler, s.name) {
			found = append(found, s.scope.handler(handler))
		}
	}
	return found
}

func appliesTo(handler *element, name string) bool {
	target, err := regexp.Compile(entire(handler.attr("target")))
	return !handler.isDisabled() && (handler.attr("target") == "" || err != nil || target.MatchString(name))
}

// handler reads an event handler once for each test case.
func (s *scope) handler(source *element) *groovyScript {
	if s.handlerScripts[source] == nil {
		g := s.newScript(source.text("script"), imported.Within(s.folder.Name, source.attr("name")), onEvent)
		g.title = "the event handler"
		s.read(g)
		s.handlerScripts[source] = g
		s.scripts = append(s.scripts, g)
	}
	return s.handlerScripts[source]
}
