package collectiondialogs

import (
	"slices"
	"strings"
	"testing"
)

func TestAnEditorsPathKeepsItsSpaces(t *testing.T) {
	const code = `C:\Program Files\VS Code\code.exe`
	isProgram := func(path string) bool { return path == code }
	for editor, want := range map[string][]string{
		`"` + code + `" --wait`:     {code, "--wait"},
		`'` + code + `'  -a "b c"`:  {code, "-a", "b c"},
		code + " --wait":            {code, "--wait"},
		code:                        {code},
		`vim -c "set tw=0" --x=a'b`: {"vim", "-c", "set tw=0", "--x=a'b"},
		`""`:                        {""},
	} {
		if got := editorWords(editor, isProgram); !slices.Equal(got, want) {
			t.Errorf("%s is split into %q", editor, got)
		}
	}
}

func FuzzEditorWords(f *testing.F) {
	f.Add(`"C:\a b\c.exe" -x 'y z`)
	f.Fuzz(func(t *testing.T, command string) {
		command = strings.TrimSpace(command)
		words := editorWords(command, func(path string) bool { return strings.HasSuffix(path, ".exe") })
		if (len(words) == 0) != (command == "") {
			t.Fatalf("%q is split into %q", command, words)
		}
		for _, word := range words {
			if !strings.Contains(command, word) {
				t.Fatalf("%q is not in %q", word, command)
			}
		}
	})
}
