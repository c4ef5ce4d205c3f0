package compose

import (
	"cmp"
	"errors"
	"os"
	"strings"

	"sigpost/collections"
	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// handOver edits the body in the user's own editor.
func (p *Pane) handOver() {
	buffer, before := p.buffer, p.request().Body.Text
	extension := cmp.Or(map[pretty.Kind]string{pretty.JSON: ".json", pretty.XML: ".xml"}[p.body.kind], ".txt")
	finish := func(path string, failure error) ui.Then {
		data, err := os.ReadFile(path)
		_ = os.Remove(path)
		return func() {
			if failure != nil || !p.shell.Failed(err) {
				p.takeBack(buffer, before, string(data), failure)
			}
		}
	}
	p.shell.Hold(func() ui.Then {
		path, err := writeTemporary("sigpost-body-*"+extension, before)
		return func() {
			if !p.shell.Failed(err) {
				p.dialogs.RunEditor(path, func(failure error) ui.Then { return finish(path, failure) })
			}
		}
	})
}

// takeBack puts what the user's editor left in the body.
func (p *Pane) takeBack(buffer *workspace.Buffer, before, written string, failure error) {
	after := withoutAddedNewline(before, written)
	switch {
	case failure != nil && after != before && after != "" && p.sync() && p.buffer == buffer:
		// The exit status may mean "abandon this" or may be an accident.
		p.body.text.ReplaceAll(after)
		p.body.text.Undo()
		p.show(bodyTab)
		p.shell.Say(ui.Bad, "The editor failed (%v), so the body is unchanged; ctrl+y takes what it wrote", failure)
	case failure != nil:
		p.shell.Say(ui.Bad, "The editor failed (%v), so the body is unchanged; check $VISUAL and $EDITOR", failure)
	case after == before:
		p.shell.Say(ui.Info, "The body is unchanged. An editor with its own window must be told to wait, as in code --wait.")
	default:
		p.ws.Rewrite(buffer, func(r *collections.Request) { r.Body.Text = after })
		if p.show(bodyTab); after != written {
			p.shell.Say(ui.Info, "Left out the final newline that the editor added, since it would be signed")
		}
	}
}

func writeTemporary(pattern, content string) (string, error) {
	file, err := os.CreateTemp("", pattern)
	if err != nil {
		return "", err
	}
	_, err = file.WriteString(content)
	if err = errors.Join(err, file.Close()); err != nil {
		_ = os.Remove(file.Name())
	}
	return file.Name(), err
}

// withoutAddedNewline undoes the final newline that vi and nano add to every file.
func withoutAddedNewline(before, after string) string {
	if strings.HasSuffix(before, "\n") || !strings.HasSuffix(after, "\n") {
		return after
	}
	return strings.TrimSuffix(strings.TrimSuffix(after, "\n"), "\r")
}
