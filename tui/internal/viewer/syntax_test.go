package viewer

import (
	"strings"
	"testing"

	"sigpost/tui/internal/theme"
)

func TestSourceAndHeadersAreColoured(t *testing.T) {
	for _, c := range []struct {
		format     Format
		text, part string
		ink        theme.Ink
	}{
		{Braces, `url := "http://a" // why`, `"http://a"`, dark.String},
		{Braces, `url := "http://a" // don't`, `// don't`, dark.Comment},
		{Braces, "x := `a\nfunc b`", "func b`", dark.String},
		{Braces, "iffy; return x", "return", dark.Keyword},
		{Python, "n = a // 2  # half", "# half", dark.Comment},
		{Shell, "curl -d 'a\n-b' -H x", "-b'", dark.String},
		{Markdown, "## Step\ntext", "## Step", dark.Keyword},
		{HTTP, "GET / HTTP/1.1\nHost: a", "Host", dark.Key},
	} {
		if view := strings.Join(show(c.text, c.format, 40, 3).View(dark), "\n"); !strings.Contains(view, c.ink.Paint(c.part)) {
			t.Errorf("%q is not in its ink in %q", c.part, view)
		}
	}
}
