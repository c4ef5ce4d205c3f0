package compose

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/collections"
	"sigpost/internal/pretty"
	"sigpost/tui/internal/ui"
)

// handOver edits the body in the user's own editor.
func (p *Pane) handOver() {
	buffer, before := p.buffer, p.request().Body.Text
	extension := cmp.Or(map[pretty.Kind]string{pretty.JSON: ".json", pretty.XML: ".xml"}[p.body.kind], ".txt")
	finish := func(path string, failure error) ui.Then {
		data, err := os.ReadFile(path)
		_ = os.Remove(path)
		return func() {
			if failure != nil {
				p.shell.Failed(fmt.Errorf("the editor failed (%w), so the body is unchanged; check $VISUAL and $EDITOR", failure))
			} else if !p.shell.Failed(err) {
				after := withoutAddedNewline(before, string(data))
				p.ws.Rewrite(buffer, func(r *collections.Request) { r.Body.Text = after })
				if after != string(data) {
					p.shell.Say(ui.Info, "Left out the final newline that the editor added, since it would be signed")
				}
			}
		}
	}
	p.shell.Hold(func() ui.Then {
		path, err := writeTemporary("sigpost-body-*"+extension, before)
		return func() {
			if !p.shell.Failed(err) {
				p.shell.Command(tea.ExecProcess(editorCommand(path), func(failure error) tea.Msg {
					p.shell.Post(finish(path, failure))
					return nil
				}))
			}
		}
	})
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

// editorCommand lets the shell split $EDITOR, as git does, so that "code --wait" works.
func editorCommand(path string) *exec.Cmd {
	editor := strings.TrimSpace(cmp.Or(os.Getenv("VISUAL"), os.Getenv("EDITOR")))
	if runtime.GOOS == "windows" {
		words := strings.Fields(cmp.Or(editor, "notepad"))
		return exec.Command(words[0], append(words[1:], path)...)
	}
	return exec.Command("/bin/sh", "-c", cmp.Or(editor, "vi")+` "$1"`, "sh", path)
}

// withoutAddedNewline undoes the final newline that vi and nano add to every file.
func withoutAddedNewline(before, after string) string {
	if strings.HasSuffix(before, "\n") || !strings.HasSuffix(after, "\n") {
		return after
	}
	return strings.TrimSuffix(strings.TrimSuffix(after, "\n"), "\r")
}
