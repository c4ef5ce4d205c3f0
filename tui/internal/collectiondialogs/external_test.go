package collectiondialogs

import (
	"slices"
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
