package compose

import (
	"fmt"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/collections"
	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// checkInline is the largest body whose syntax is checked between two frames.
const checkInline = 32 << 10

// bodyEditor is the tab of a text body.
type bodyEditor struct {
	shell *ui.Shell
	ws    *workspace.Workspace
	// Each request keeps its editor, and so its cursor and its undo.
	editors  map[*workspace.Buffer]*editor.Model
	buffer   *workspace.Buffer
	text     *editor.Model
	kind     pretty.Kind
	fault    *pretty.SyntaxError
	checking bool
}

func newBodyEditor(shell *ui.Shell, ws *workspace.Workspace) *bodyEditor {
	return &bodyEditor{shell: shell, ws: ws, editors: map[*workspace.Buffer]*editor.Model{}}
}

func (b *bodyEditor) load(buffer *workspace.Buffer) {
	b.buffer, b.text = buffer, b.editors[buffer]
	if b.text == nil {
		b.text = b.shell.NewEditor()
		b.text.Placeholder, b.text.Known = "No body. Type or paste one.", b.ws.Known
		b.text.SetText(buffer.Request.Body.Text)
		b.editors[buffer] = b.text
	}
	setText(b.text, buffer.Request.Body.Text)
	b.mark(nil)
	b.inspect()
}

// detect tells the body's language from its Content-Type, or else its text.
func (b *bodyEditor) detect() pretty.Kind {
	contentType := ""
	settings, _ := b.ws.Collection.Settings(b.buffer.Request) // with an error, go by the text
	for _, h := range settings.Headers {
		if strings.EqualFold(h.Name, "Content-Type") {
			contentType = h.Value
		}
	}
	return pretty.Detect(contentType, b.text.Text())
}

func (b *bodyEditor) followContentType() {
	if b.detect() != b.kind {
		b.inspect()
	}
}

// inspect picks the colours, and looks for a syntax error.
func (b *bodyEditor) inspect() {
	e, text := b.text, b.text.Text()
	b.kind = b.detect()
	e.SetLanguage(b.kind)
	if text == "" {
		b.mark(nil)
		return
	}
	if len(text) <= checkInline {
		b.mark(pretty.Check(b.kind, text))
		return
	}
	if b.checking {
		return
	}
	b.checking = true
	kind, version := b.kind, e.Version()
	b.shell.Go(func() ui.Then {
		fault := pretty.Check(kind, text)
		return func() {
			if b.checking = false; e == b.text && version == e.Version() {
				b.mark(fault)
			} else {
				b.inspect()
			}
		}
	})
}

func (b *bodyEditor) mark(fault *pretty.SyntaxError) {
	if b.fault = fault; fault != nil {
		b.text.SetErrorOffset(fault.Offset)
	} else {
		b.text.SetErrorOffset(-1)
	}
}

func (b *bodyEditor) Editor() *editor.Model { return b.text }

func (b *bodyEditor) Commit() {
	if text := b.text.Text(); text != b.buffer.Request.Body.Text {
		b.ws.Edit(func(r *collections.Request) { r.Body.Text = text })
		b.inspect()
	}
}

func (b *bodyEditor) Key(key tea.KeyPressMsg) bool {
	defer b.Commit()
	return b.text.Update(key)
}

func (b *bodyEditor) Paste(text string) {
	b.text.Paste(text)
	b.Commit()
}

func (b *bodyEditor) Mouse(event ui.Mouse) { ui.PointAt(b.text, event) }

func (b *bodyEditor) Draw(width, height int, focused bool) ui.Frame {
	return b.shell.DrawEditor(b.text, width, height, focused)
}

func (b *bodyEditor) status() (left, right []ui.Run) {
	th := b.shell.Theme
	if b.fault != nil {
		return []ui.Run{ui.In(th.Bad, fmt.Sprintf("✗ line %d: %s", b.fault.Line, b.fault.Message))}, nil
	}
	line, column := b.text.Position()
	about := fmt.Sprintf("%s · %s · %s", b.kind, b.text.LineEnding(), ui.Size(int64(len(b.text.Text()))))
	return []ui.Run{ui.In(th.Muted, about)}, []ui.Run{ui.In(th.Muted, fmt.Sprintf("%d:%d", line, column))}
}

// reshape formats or minifies the body.
func (b *bodyEditor) reshape(change func(pretty.Kind, string) (string, error)) {
	e, kind, text, ending := b.text, b.kind, b.text.Text(), b.text.LineEnding()
	b.shell.Hold(func() ui.Then {
		result, err := change(kind, text)
		if ending == editor.CRLF {
			result = strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n").Replace(result)
		}
		return func() {
			if !b.shell.Failed(err) && e == b.text && e.Text() == text {
				setText(e, result)
				b.Commit()
			}
		}
	})
}

func (b *bodyEditor) switchLineEnding() {
	style := editor.LF
	if b.text.LineEnding() == editor.LF {
		style = editor.CRLF
	}
	b.text.SetLineEnding(style)
	b.Commit()
	b.shell.Say(ui.Info, "Lines now end in %s", style)
}

// Invite puts the cursor at the end of the body's last string, where a newcomer
// can type anything and the JSON stays valid.
func (p *Pane) Invite() {
	if p.sync() {
		p.body.text.GoTo(max(0, strings.LastIndexByte(p.body.text.Text(), '"')))
	}
}
