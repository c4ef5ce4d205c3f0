package compose

import (
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/curl"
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

// parseCurl reports whether text is a curl command. If so, it returns the command,
// or nil once it has said why not.
func (p *Pane) parseCurl(text string) (command *curl.Command, isCurl bool) {
	// Terminals deliver a pasted line feed as a carriage return.
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	if !curl.Detect(text) {
		return nil, false
	}
	command, err := curl.Parse(text)
	if p.shell.Failed(err) {
		return nil, true
	}
	return command, true
}

// pasteAsNew makes the first request of an empty collection from a curl command.
func (p *Pane) pasteAsNew(text string) {
	if command, isCurl := p.parseCurl(text); !isCurl {
		p.shell.Say(ui.Bad, "Not pasted: that is no curl command, and no request is open")
	} else if command != nil {
		p.dialogs.AddRequest("", command.Request().Name, func(path string) {
			p.ws.Select(path)
			if p.FocusURL(); p.sync() {
				p.pasteCurl(text)
			}
		})
	}
}

// pasteCurl fills the request from a curl command, and reports whether text is one.
func (p *Pane) pasteCurl(text string) bool {
	command, isCurl := p.parseCurl(text)
	if command == nil {
		return isCurl
	}
	buffer, before := p.buffer, p.request().Clone()
	buffer.Pasted = true
	p.ws.Rewrite(buffer, func(r *collections.Request) { fill(r, command.Request()) })
	report := func(moved ...string) {
		p.beforePaste = pastedOver{buffer, before, p.ws.Edits}
		words := append([]string{"Filled in from the curl command"}, command.Notes...)
		if len(moved) > 0 {
			words = append(words, "kept as secret: {{"+strings.Join(moved, "}}, {{")+"}}")
		}
		p.shell.Say(ui.Good, "%s; ctrl+z undoes it", strings.Join(words, "; "))
	}
	report() // in case the user keeps the credentials from being moved
	p.dialogs.MoveCredentials(buffer, func(names []string) { report(names...) })
	return true
}

// fill copies all that a curl command can say.
func fill(r, from *collections.Request) {
	r.Method, r.URL, r.Query, r.Headers, r.Auth = from.Method, from.URL, from.Query, from.Headers, from.Auth
	r.Body, r.FollowRedirects = from.Body, from.FollowRedirects
}

// pastedOver is a request as it was before a curl command replaced it.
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
