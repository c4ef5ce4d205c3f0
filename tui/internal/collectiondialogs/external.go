package collectiondialogs

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/ui"
)

// RunEditor hands the terminal to the user's own editor. finish runs in the
// background once that has ended.
func (m *Dialogs) RunEditor(path string, finish func(failure error) ui.Then) {
	m.shell.Command(tea.ExecProcess(editorCommand(path), func(failure error) tea.Msg {
		m.shell.Post(finish(failure))
		return nil
	}))
}

// EditFile opens a file of the collection in the user's own editor, which is the
// way to mend one that cannot be read.
func (m *Dialogs) EditFile(item string) {
	path := filepath.Join(m.ws.Collection.Dir, filepath.FromSlash(item))
	m.shell.Hold(func() ui.Then {
		info, err := os.Lstat(path)
		if err == nil && !info.Mode().IsRegular() { // a link could lead out of the collection
			err = fmt.Errorf("%s is not an ordinary file, so it is not opened from here", item)
		}
		return func() {
			if m.shell.Failed(err) {
				return
			}
			m.RunEditor(path, func(failure error) ui.Then {
				return func() {
					if m.ws.Reload(); failure != nil {
						m.shell.Say(ui.Bad, "The editor failed (%v); check $VISUAL and $EDITOR", failure)
					}
				}
			})
		}
	})
}

// editorCommand lets the shell split $EDITOR, as git does, so that "code --wait" works.
func editorCommand(path string) *exec.Cmd {
	editor := strings.TrimSpace(cmp.Or(os.Getenv("VISUAL"), os.Getenv("EDITOR")))
	isProgram := func(name string) bool {
		_, err := exec.LookPath(name)
		return err == nil
	}
	words := editorWords(cmp.Or(editor, "notepad"), isProgram)
	spacedProgram := strings.Contains(words[0], " ") && strings.HasPrefix(editor, words[0])
	if runtime.GOOS == "windows" || spacedProgram {
		return exec.Command(words[0], append(words[1:], path)...)
	}
	return exec.Command("/bin/sh", "-c", cmp.Or(editor, "vi")+` "$1"`, "sh", path)
}

// editorWords splits a command where there is no shell to. Quotes hold a word
// together, a backslash is a backslash, and a program's own path needs no quotes.
func editorWords(command string, isProgram func(path string) bool) []string {
	var words []string
	for end := len(command); end > 0; end = strings.LastIndexByte(command[:end], ' ') {
		if isProgram(command[:end]) {
			words = []string{command[:end]}
			command = strings.TrimSpace(command[end:])
			break
		}
	}
	for command != "" {
		closer := " "
		if command[0] == '"' || command[0] == '\'' {
			closer = command[:1]
			command = command[1:]
		}
		word, rest, _ := strings.Cut(command, closer)
		words = append(words, word)
		command = strings.TrimSpace(rest)
	}
	return words
}
