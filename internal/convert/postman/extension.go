package postman

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/tree"
	"sigpost/internal/exchange/check"
	"sigpost/internal/text/placeholder"
)

// extensionJSON holds what Postman has no place for, so that importing an export restores it.
type extensionJSON struct {
	Scheme  string     `json:"scheme,omitempty"`
	Options []pairJSON `json:"options,omitempty"`
	With    []pairJSON `json:"with,omitempty"`
	Secrets []string   `json:"secrets,omitempty"`

	// Scripts is a digest of the item's scripts. The members below say what those
	// do, and count only while nobody has edited them.
	Scripts   string     `json:"scripts,omitempty"`
	Variables []pairJSON `json:"variables,omitempty"`
	Checks    []string   `json:"checks,omitempty"`
	Captures  []string   `json:"captures,omitempty"`
	Skip      bool       `json:"skip,omitempty"`
	HeldBack  string     `json:"held_back,omitempty"`
}

func digest(scripts []string) string {
	sum := sha256.Sum256([]byte(strings.Join(scripts, "\x00")))
	return hex.EncodeToString(sum[:8])
}

// extension describes the scripts of an item, and the variables that they set.
func (e *exporter) extension(events []eventJSON, variables []collections.Variable) *extensionJSON {
	x := &extensionJSON{}
	var scripts []string
	for _, event := range events {
		scripts = append(scripts, strings.Join(event.Script.Exec, "\n"))
	}
	x.Scripts = digest(scripts)
	for _, v := range variables {
		if !e.secrets[v.Name] {
			x.Variables = append(x.Variables, pairJSON{Key: v.Name, Value: v.Value})
		}
	}
	return x
}

func (x *extensionJSON) describe(r *collections.Request) {
	x.Skip = r.Skip
	x.HeldBack = r.HeldBack
	for _, c := range r.Checks {
		x.Checks = append(x.Checks, check.Format(c))
	}
	for _, c := range r.Captures {
		x.Captures = append(x.Captures, check.FormatCapture(c))
	}
}

// restore reads the extensions at and below n in place of the scripts that they describe.
func (r *reader) restore(n *node) {
	for _, child := range n.children {
		r.restore(child)
	}
	extension := n.source.Get(extensionKey)
	for _, name := range extension.Texts("secrets") {
		r.MarkSecret(r.Name(name))
	}
	var scripts []string
	for _, event := range n.events() {
		scripts = append(scripts, scriptOf(event))
	}
	if extension.Text("scripts") != digest(scripts) {
		return
	}
	n.accounted = n.events()
	for level := range imported.Levels(n.item) { // only the first, which is n's own
		for _, v := range extension.Items("variables") {
			imported.Define(&level.Variables, r.Name(v.Text("key")), v.Text("value"))
		}
		break
	}
	if n.item.Request != nil {
		restoreRequest(n.item.Request, extension)
	}
}

func restoreRequest(request *collections.Request, extension *tree.Node) {
	request.Skip = request.Skip || extension.Is("skip")
	request.HeldBack = extension.Text("held_back")
	for _, line := range extension.Texts("checks") {
		if c, err := check.Parse(line); err == nil {
			request.Checks = append(request.Checks, c)
		}
	}
	for _, line := range extension.Texts("captures") {
		if c, err := check.ParseCapture(line); err == nil {
			request.Captures = append(request.Captures, c)
		}
	}
}

// isExportedRow reports whether a parameter was a row of the query when it was exported.
func isExportedRow(parameter *tree.Node) bool { return parameter.Is(extensionKey) }

func (r *reader) exportedRow(parameter *tree.Node) collections.Field {
	plain := func(text string) string { return r.Expand(strings.ReplaceAll(text, encodedSuffix+"}}", "}}")) }
	return collections.Field{Name: plain(parameter.Text("key")), Value: plain(parameter.Text("value")), Disabled: isDisabled(parameter)}
}

// readSigning restores the signing of an exported request.
func (r *reader) readSigning(request *collections.Request, extension *tree.Node) {
	scheme := extension.Text("scheme")
	if !placeholder.IsName(scheme) || strings.Contains(scheme, ".") {
		return
	}
	request.Signing.Scheme = scheme
	request.Description, _, _ = strings.Cut(request.Description, signingNotice)
	request.Description = strings.TrimSpace(request.Description)
	for _, option := range extension.Items("options") {
		imported.Define(&request.Signing.Options, imported.Spell(option.Text("key")), r.Expand(option.Text("value")))
	}
	for _, input := range extension.Items("with") {
		imported.Define(&request.Signing.With, imported.Spell(input.Text("key")), r.Name(input.Text("value")))
	}
}
