package compose

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/curl"
	"sigpost/keyring"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// pasteCurl fills the request from a curl command, and reports whether text is one.
func (p *Pane) pasteCurl(text string) bool {
	// Terminals deliver a pasted line feed as a carriage return.
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	if !curl.Detect(text) {
		return false
	}
	command, err := curl.Parse(text)
	if p.shell.Failed(err) {
		return true
	}
	buffer, pasted := p.buffer, command.Request()
	p.beforePaste = pastedOver{buffer, buffer.Request.Clone()}
	p.ws.Rewrite(buffer, func(r *collections.Request) {
		r.Method, r.URL, r.Query, r.Headers, r.Auth = pasted.Method, pasted.URL, pasted.Query, pasted.Headers, pasted.Auth
		r.Body, r.FollowRedirects = pasted.Body, pasted.FollowRedirects
	})
	p.shell.Say(ui.Good, "%s", strings.Join(append([]string{"Filled in from the curl command"}, command.Notes...), "; "))
	p.moveCredentials(buffer, func() {})
	return true
}

// pastedOver is a request as it was before a curl command replaced it.
type pastedOver struct {
	buffer  *workspace.Buffer
	request *collections.Request
}

func (p *Pane) undoPaste() {
	before := p.beforePaste.request
	p.ws.Rewrite(p.beforePaste.buffer, func(r *collections.Request) {
		r.Method, r.URL, r.Query, r.Headers, r.Auth = before.Method, before.URL, before.Query, before.Headers, before.Auth
		r.Body, r.FollowRedirects = before.Body, before.FollowRedirects
	})
	p.beforePaste = pastedOver{}
}

// moveCredentials puts a reference to a new secret in place of each literal
// credential, and then calls done. If the user cancels, the rest stay as typed.
func (p *Pane) moveCredentials(buffer *workspace.Buffer, done func()) {
	literals := buffer.NewCredentials(buffer.Request)
	if len(literals) == 0 {
		done()
		return
	}
	literal := literals[0]
	value, name := literal.Value(), literal.Name
	for n := 2; p.ws.Known(name) || slices.Contains(p.ws.Collection.Secrets, name); n++ {
		name = fmt.Sprintf("%s_%d", literal.Name, n)
	}
	p.manager.StoreSecret(p.ws.Session.SecretKey(name), keyring.NewSecret(value), func() {
		p.ws.Rewrite(buffer, func(r *collections.Request) {
			for _, again := range buffer.NewCredentials(r) {
				if again.Value() == value {
					again.Replace("{{" + name + "}}")
				}
			}
		})
		p.moveCredentials(buffer, done)
	})
}

// save writes requests to their files, each once any credential typed into it has
// gone to the secret store. They go in turn, since any may have to ask something.
func (p *Pane) save(buffers ...*workspace.Buffer) {
	if len(buffers) == 0 {
		return
	}
	if first := buffers[0]; first.Conflict {
		p.save(buffers[1:]...)
		p.manager.ResolveConflict(first)
	} else {
		p.moveCredentials(first, func() {
			p.ws.Save(first)
			p.save(buffers[1:]...)
		})
	}
}
