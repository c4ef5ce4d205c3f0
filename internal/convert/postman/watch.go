package postman

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/recognise"
	"sigpost/internal/convert/script"
	"sigpost/internal/convert/script/world"
	"sigpost/internal/convert/tree"
)

// watching is what is known from running a collection's pre-request scripts.
type watching struct {
	jobs map[*collections.Request]recognise.Scripted
	// settled holds the requests whose scripts need no converting.
	settled map[*collections.Request]bool
}

func (n *node) events() []*tree.Node {
	all := slices.Concat(n.source.Items("event"), n.source.Items("request", "event"))
	return slices.DeleteFunc(all, func(event *tree.Node) bool { return slices.Contains(n.accounted, event) })
}

func scriptOf(event *tree.Node) string {
	source := event.Get("script")
	return source.Text() + strings.Join(source.Texts("exec"), "\n")
}

// watchScripts runs the pre-request scripts that may sign, for each request at or below n.
func (r *reader) watchScripts(n *node, scripts []world.Script) {
	for _, event := range n.events() {
		if text := scriptOf(event); event.Text("listen") == "prerequest" && !isDisabled(event) && strings.TrimSpace(text) != "" {
			code := world.Script{Language: world.JavaScript, Name: imported.Within(n.where, "pre-request script"), Source: text}
			scripts = append(slices.Clip(scripts), code)
		}
	}
	for _, child := range n.children {
		r.watchScripts(child, scripts)
	}
	if request := n.item.Request; request != nil && len(scripts) > 0 {
		job := recognise.Scripted{Request: request, Scripts: scripts, Variable: r.scriptVariable}
		r.jobs[request] = job
		r.settled[request] = r.signers.Watch(job) != recognise.NotSigned
	}
}

// tokenScripts returns the scripts at or below n that sign something without a
// look at their request or its response. Such a request is sent by hand, to make
// a token for the others.
func (n *node) tokenScripts() []world.Script {
	var scripts []world.Script
	for _, child := range n.children {
		scripts = append(scripts, child.tokenScripts()...)
	}
	for _, event := range n.events() {
		code := world.Script{Language: world.JavaScript, Name: imported.Within(n.where, "script"), Source: scriptOf(event)}
		if n.item.Request != nil && !isDisabled(event) && recognise.MaySign(code) && !script.Mentions(code.Source, "request", "response", "responseBody") {
			scripts = append(scripts, code)
		}
	}
	return scripts
}

// watchTokens lets each request with no script of its own make the token that it uses.
func (r *reader) watchTokens(root *node) {
	scripts := root.tokenScripts()
	sets := map[string][]string{}
	for _, code := range scripts {
		parsed := script.Parse(code.Source, script.JavaScript, r)
		for call := range parsed.Calls() {
			if name, _, isSetting := parsed.Setting(call); isSetting {
				sets[code.Source] = append(sets[code.Source], name)
			}
		}
	}
	for level := range imported.Levels(root.item) {
		if _, hasScript := r.jobs[level.Request]; level.Request == nil || hasScript {
			continue
		}
		uses := level.Sends()
		for _, folder := range level.Above {
			uses = append(uses, imported.Level{Defaults: &collections.Defaults{Auth: folder.Auth}}.Uses()...)
		}
		setters := slices.DeleteFunc(slices.Clone(scripts), func(code world.Script) bool {
			return !slices.ContainsFunc(sets[code.Source], func(name string) bool { return slices.Contains(uses, name) })
		})
		if len(setters) == 1 {
			job := recognise.Scripted{Request: level.Request, Scripts: setters, Variable: r.scriptVariable}
			r.settled[level.Request] = r.signers.Watch(job) != recognise.NotSigned
		}
	}
}

// scriptVariable returns our name for a variable. A script may have the name from
// the request, where it is spelt our way already.
func (r *reader) scriptVariable(key world.Key) string {
	if r.IsSpelt(key.Name) {
		return key.Name
	}
	name := r.Name(key.Name)
	if strings.HasPrefix(key.Name, "vault:") {
		r.MarkSecret(name)
	}
	return name
}

// unsettled returns the requests whose pre-request scripts are still to convert.
func (r *reader) unsettled(n *node) []*collections.Request {
	return slices.DeleteFunc(slices.Clone(n.requests()), func(request *collections.Request) bool { return r.settled[request] })
}

func (r *reader) jobsOf(n *node) []recognise.Scripted {
	var jobs []recognise.Scripted
	for _, request := range n.requests() {
		if job, hasScripts := r.jobs[request]; hasScripts {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

// isWatched reports whether running a pre-request script has accounted for it.
func (r *reader) isWatched(n *node, text string) bool {
	left := len(r.unsettled(n))
	return left < len(n.requests()) && (left == 0 || recognise.MaySign(world.Script{Source: text}))
}

// carry runs a pre-request script that reading could not convert. It reports
// whether that has accounted for the script.
func (r *reader) carry(n *node) bool {
	accounted := false
	for _, request := range r.unsettled(n) {
		r.settled[request] = r.signers.Carry(r.jobs[request]) != recognise.NotSigned
		accounted = accounted || r.settled[request]
	}
	return accounted
}
