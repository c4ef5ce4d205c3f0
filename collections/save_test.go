package collections

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestSaveChangesOnlyWhatWasEdited(t *testing.T) {
	original := read(t, v1, "payments/create.yaml")
	for name, test := range map[string]struct {
		edit     func(*Request)
		old, new string
	}{
		"comment column": {func(r *Request) { r.Order = 200 }, "10                   #", "200                  #"},
		"quotes":         {func(r *Request) { r.URL = "/x" }, `"{{base_url}}/v1/payments"`, `"/x"`},
		"bare number":    {func(r *Request) { r.Variables[0].Value = "9.90" }, "amount: 12.50", "amount: 9.90"},
		"block text":     {func(r *Request) { r.Description = "a\n\nb" }, "|\n  Charges a card.\n  Run it first.", "|-\n  a\n\n  b"},
		"body":           {func(r *Request) { r.Body.Text = "{\n\t\"a\": 1\n}\n" }, `'{"amount":"{{amount}}"}'`, "|\n  {\n  \t\"a\": 1\n  }"},
		"flow row":       {func(r *Request) { r.Query[1].Disabled = false }, "1, disabled: true}", "1}"},
		"block row":      {func(r *Request) { r.Headers[1].Value = "*/*" }, "text/plain", "'*/*'"},
		"new row":        {func(r *Request) { r.Query = append(r.Query, Field{Name: "n", Value: "v"}) }, "headers:", "  - {name: n, value: v}\nheaders:"},
		"removed row":    {func(r *Request) { r.Headers = r.Headers[1:] }, "  - {name: Content-Type, value: application/json}\n", ""},
		"removed key":    {func(r *Request) { r.Delay = 0 }, "delay: 1500ms\n", ""},
		"new key":        {func(r *Request) { r.Signing.Scheme = "b" }, "signing:\n", "signing:\n  scheme: b\n"},
		"renamed key":    {func(r *Request) { r.Captures[2].Name = "c" }, "  code:", "  c:"},
		"implied exists": {func(r *Request) { r.Checks[4].Path = "$.x" }, "- {json: $.id}", "- {json: $.x}"},
		"moved key": {
			func(r *Request) { slices.Reverse(r.Captures[:2]) },
			"  id: {json: $.id}\n  token: {header: X-Token, secret: true}\n", "  token: {header: X-Token, secret: true}\n  id: {json: $.id}\n",
		},
	} {
		t.Run(name, func(t *testing.T) {
			want := strings.Replace(original, test.old, test.new, 1)
			same(t, edited(t, original, test.edit), want)
			windows := strings.NewReplacer("\n", "\r\n")
			same(t, edited(t, "\ufeff"+windows.Replace(original), test.edit), "\ufeff"+windows.Replace(want))
		})
	}
}

func TestSaveFollowsTheAuthorsSpelling(t *testing.T) {
	addHeader := func(r *Request) { r.Headers = append(r.Headers, Field{Name: "B", Value: "b"}) }
	setURL := func(r *Request) { r.URL = "b" }
	for _, test := range []struct {
		old  string
		edit func(*Request)
		want string
	}{
		{"headers:\n    A: a # why\n", addHeader, "headers:\n    A: a # why\n    B: b\n"},
		{"headers:\n- name: A\n  value: a\n", addHeader, "headers:\n- name: A\n  value: a\n- name: B\n  value: b\n"},
		{"headers: [] # none\n", addHeader, "headers: # none\n  - {name: B, value: b}\n"},
		{"headers:\n  A: a # why\n", func(r *Request) { r.Headers[0].Disabled = true }, "# why\nheaders:\n  - {name: A, value: a, disabled: true}\n"},
		{"signing: a\n", func(r *Request) { r.Signing.Scheme = "b" }, "signing: b\n"},
		{"---\nurl: a\nmethod: get", setURL, "---\nurl: b\nmethod: get\n"},
		{"# empty\n", setURL, "# empty\nname: r\nmethod: GET\nurl: b\n"},
		{"{url: a} # flow\n", setURL, "{url: b} # flow\n"},
		{"url: &u a # first\nname: *u # second\n", setURL, "url: b # first\nname: a # second\n"},
		{"# top\nexpect:\n  - {json: a, not: true} # c\n", func(r *Request) { r.Checks[0].Not = false }, "# top\nexpect:\n  - {json: a, exists: true} # c\n"},
	} {
		same(t, edited(t, test.old, test.edit), test.want)
	}
}

// edited returns a request file after a real save, having checked what it means.
func edited(t *testing.T, text string, edit func(*Request)) string {
	t.Helper()
	c := open(t, newDir(t, files{"r.yaml": text}))
	r := c.Request("r.yaml").Clone()
	edit(r)
	revision, err := c.SaveRequest(r)
	check(t, err)
	if got := open(t, c.Dir).Request("r.yaml"); !got.Equal(r) || got.Revision != revision {
		t.Errorf("saved %+v, read %+v", r, got)
	}
	if got, _ := decodeRequest("r.yaml", []byte(text)); !got.Equal(c.Request("r.yaml")) {
		t.Error("the snapshot changed")
	}
	return read(t, c.Dir, "r.yaml")
}

func TestSaveManifestKeepsNestedLayout(t *testing.T) {
	original := read(t, v1, "sigpost.yaml")
	c := open(t, newDir(t, files{"sigpost.yaml": original}))
	m := c.Clone()
	m.Environments[1].Variables[1].Value = "USD"
	m.Environments = append(m.Environments, Environment{Name: "new"})
	_, err := c.SaveManifest(m)
	check(t, err)
	same(t, read(t, c.Dir, "sigpost.yaml"), strings.Replace(original, "NZD", "USD", 1)+"  new: {}\n")
	same(t, c.Environments[1].Variables[1].Value, "NZD")
}

func TestConflicts(t *testing.T) {
	const theirs = "<<<<<<< HEAD\nurl: b\n=======\nurl: c\n>>>>>>> other\n"
	c := open(t, newDir(t, files{"changed.yaml": "url: a", "removed.yaml": "url: a"}))
	write(t, c.Dir, "changed.yaml", theirs)
	check(t, os.Remove(c.Dir+"/removed.yaml"))
	for _, r := range []*Request{c.Request("changed.yaml"), c.Request("removed.yaml"), {Path: "changed.yaml"}} {
		_, err := c.SaveRequest(r)
		same(t, errors.Is(err, ErrConflict), true)
	}
	_, err := c.SaveRequest(&Request{Path: "changed.yaml", Revision: revisionOf([]byte(theirs))})
	fails(t, err, "conflict marker")
	same(t, read(t, c.Dir, "changed.yaml"), theirs)
}

func TestNewerVersionIsNeverWritten(t *testing.T) {
	c := open(t, newDir(t, nil))
	write(t, c.Dir, "sigpost.yaml", "future: true\nversion: 2\n")
	_, opening := Open(c.Dir)
	_, manifest := c.SaveManifest(c.Manifest)
	_, request := c.SaveRequest(&Request{Path: "r.yaml"})
	for _, err := range []error{opening, manifest, request} {
		same(t, errors.Is(err, ErrNewerVersion), true)
	}
}

func TestWhatWouldNotOpenIsNotSaved(t *testing.T) {
	c := open(t, newDir(t, nil))
	for _, path := range []string{"", "../r.yaml", "/r.yaml", "a/../r.yaml", "r.txt", "Sigpost.yml", "a/_folder.yaml", "schemes/r.yaml", ".git/r.yaml"} {
		_, err := c.SaveRequest(&Request{Path: path})
		fails(t, err, "cannot save a request as")
	}
	_, err := c.SaveRequest(&Request{Path: "r.yaml", Defaults: Defaults{Variables: []Variable{{"a", "1"}, {"a", "2"}}}})
	fails(t, err, `r.yaml: not saved: "a" appears twice`)
	entries, err := os.ReadDir(c.Dir)
	check(t, err)
	same(t, len(entries), 1)
}

func TestCreate(t *testing.T) {
	dir := t.TempDir() + "/new/shop"
	c, err := Create(dir, Manifest{Name: "Shop"})
	check(t, err)
	_, err = Create(dir, Manifest{})
	same(t, errors.Is(err, fs.ErrExist), true)
	same(t, open(t, dir).Manifest, c.Manifest)
	same(t, len(c.ID), 16)
}
