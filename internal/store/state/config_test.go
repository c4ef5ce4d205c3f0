package state

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

const sampleConfig = `theme: Light
mouse: false
keys:
  send: f5
  save:
    - ctrl+s
    - 1
  help: []
`

func loadFrom(t *testing.T, name, content string) (Config, error) {
	t.Helper()
	home := t.TempDir()
	t.Setenv("XDG_CONFIG_HOME", home)
	must(t, os.Mkdir(filepath.Join(home, "sigpost"), 0o700))
	must(t, os.WriteFile(filepath.Join(home, "sigpost", name), []byte(content), 0o600))
	return LoadConfig()
}

func TestConfig(t *testing.T) {
	for name, content := range map[string]string{
		"config.yaml": sampleConfig,
		"config.yml":  "\ufeff" + strings.ReplaceAll(sampleConfig, "\n", "\r\n"),
	} {
		got, err := loadFrom(t, name, content)
		must(t, err)
		want := []Binding{{"send", []string{"f5"}, 4}, {"save", []string{"ctrl+s", "1"}, 5}, {"help", nil, 8}}
		if got.Theme != ThemeLight || got.Mouse || filepath.Base(got.Path) != name || !reflect.DeepEqual(got.Keys, want) {
			t.Errorf("got %#v", got)
		}
	}
}

func TestAbsentOrEmptyConfigGivesDefaults(t *testing.T) {
	for _, name := range []string{"config.yaml", "unrelated"} {
		if got, err := loadFrom(t, name, "# nothing\n"); err != nil || got.Theme != ThemeAuto || !got.Mouse {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestBadConfigNamesTheCause(t *testing.T) {
	for content, want := range map[string]string{
		"mouse: false\ntheem: dark":  `did you mean "theme"`,
		"mouse: false\ntheme: pink":  "config.yaml: line 2",
		"mouse: perhaps":             "line 1",
		"keys: [f5]":                 "line 1",
		"keys:\n  find: #":           `line 2: "find" has an empty key`,
		"keys:\n  a: f1\n  a: f2":    "line 3",
		"colours: new\nversion: 2":   "upgrade sigpost",
		strings.Repeat("#", 1<<20+1): "config.yaml",
	} {
		got, err := loadFrom(t, "config.yaml", content)
		if err == nil || !strings.Contains(err.Error(), want) || !got.Mouse || got.Theme != ThemeAuto {
			t.Errorf("%.40q: got %+v, %v; want defaults and %q", content, got, err, want)
		}
	}
}

func FuzzParseConfig(f *testing.F) {
	f.Add([]byte(sampleConfig))
	f.Add([]byte("keys: &k {a: *k}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		config, err := parseConfig(data)
		if err == nil && config.Theme != ThemeAuto && config.Theme != ThemeDark && config.Theme != ThemeLight {
			t.Fatalf("accepted theme %q", config.Theme)
		}
	})
}
