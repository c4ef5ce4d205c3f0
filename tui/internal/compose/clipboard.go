package compose

import (
	"errors"
	"strings"

	"sigpost/collections"
	"sigpost/internal/service"
	"sigpost/tui/internal/clipboard"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

func (p *Pane) copy(selection string) {
	p.copied = selection
	p.shell.Copy("the selection", p.editor().ShownSelection())
}

// pasteClipboard takes the system's clipboard or, where that cannot be read, what
// was last copied here. The latter goes in byte for byte, as no terminal's paste does.
func (p *Pane) pasteClipboard() {
	text := p.copied
	p.shell.Hold(func() ui.Then {
		if system, err := clipboard.Read(); err == nil {
			text = system
		}
		return func() {
			switch {
			case text == "":
				p.shell.Say(ui.Info, "Nothing to paste; for text from another program, use the terminal's own paste")
			case text == p.copied && p.sync() && p.editor() == p.body.text:
				p.body.text.Insert(text)
				p.commit()
			default:
				p.Paste(text)
			}
		}
	})
}

// readPasted reports whether text is a whole request. If so, it returns the
// request, or nil once it has said why not.
func (p *Pane) readPasted(text string) (pasted *service.PastedRequest, isRequest bool) {
	// Terminals deliver a pasted line feed as a carriage return.
	pasted, err := service.ReadPastedRequest(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text))
	if errors.Is(err, service.ErrNotARequest) {
		return nil, false
	}
	p.shell.Failed(err)
	return pasted, true
}

// pasteAsNew makes the first request of an empty collection from a paste.
func (p *Pane) pasteAsNew(text string) {
	pasted, isRequest := p.readPasted(text)
	if !isRequest {
		p.shell.Say(ui.Bad, "Not pasted: that is no curl command or logged request, and no request is open")
	}
	if pasted == nil {
		return
	}
	p.dialogs.AddRequest("", pasted.Request.Name, func(path string) {
		p.ws.Select(path)
		p.FocusURL()
		if p.sync() {
			p.pasteRequest(text)
		}
	})
}

// pasteRequest fills the request from a command or a log, and reports whether text is one.
func (p *Pane) pasteRequest(text string) bool {
	pasted, isRequest := p.readPasted(text)
	if pasted == nil {
		return isRequest
	}
	buffer, before := p.buffer, p.request().Clone()
	buffer.Pasted = true
	pasted.Request.URL = p.withBaseURL(pasted.Request.URL)
	p.ws.Rewrite(buffer, func(r *collections.Request) { fill(r, pasted.Request) })
	report := func(moved ...string) {
		p.beforePaste = pastedOver{buffer, before, p.ws.Edits}
		words := append([]string{"Filled in from " + pasted.Form}, pasted.Notes...)
		if len(moved) > 0 {
			words = append(words, "kept as secret: {{"+strings.Join(moved, "}}, {{")+"}}")
		}
		p.shell.Say(ui.Good, "%s; ctrl+z undoes it", strings.Join(words, "; "))
	}
	report() // in case the user keeps the credentials from being moved
	p.dialogs.MoveCredentials(buffer, func(names []string) { report(names...) })
	return true
}

// withBaseURL writes {{base_url}} for the start of a URL, if that is what it holds
// here, so that the request follows the environment.
func (p *Pane) withBaseURL(url string) string {
	p.ws.Refresh()
	for _, v := range p.ws.Preview.Resolved.Variables() {
		base := v.Value.Reveal()
		if v.Name != "base_url" || v.Problem != nil || base == "" || len(base) > len(url) {
			continue
		}
		host := len(base) - len(afterHost(base))
		rest := url[len(base):]
		same := strings.EqualFold(url[:host], base[:host]) && url[host:len(base)] == base[host:]
		if same && (rest == "" || strings.HasSuffix(base, "/") || strings.ContainsRune("/?#", rune(rest[0]))) {
			return "{{base_url}}" + rest
		}
	}
	return url
}

// afterHost returns a URL's path and all that follows it.
func afterHost(url string) string {
	_, rest, _ := strings.Cut(url, "://")
	_, path, _ := strings.Cut(rest, "/")
	return path
}

// fill copies all that a paste can say.
func fill(r, from *collections.Request) {
	r.Method, r.URL, r.Query, r.Headers, r.Auth = from.Method, from.URL, from.Query, from.Headers, from.Auth
	r.Body, r.FollowRedirects = from.Body, from.FollowRedirects
}

// pastedOver is a request as it was before a paste replaced it.
type pastedOver struct {
	buffer  *workspace.Buffer
	request *collections.Request
	// edits is the workspace's count once the paste was done.
	edits int
}

func (p *Pane) justPasted() bool {
	return p.beforePaste.buffer == p.buffer && p.beforePaste.edits == p.ws.Edits
}

func (p *Pane) undoPaste() {
	before := p.beforePaste.request
	p.ws.Rewrite(p.buffer, func(r *collections.Request) { fill(r, before) })
	p.url.SetText(before.URL)
	p.beforePaste = pastedOver{}
}
