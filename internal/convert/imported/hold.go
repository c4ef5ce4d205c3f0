package imported

import (
	"fmt"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/script"
)

// HoldBack keeps a request from being sent, because it depends on something that
// was left out. The reason is a clause that follows "because", such as "its id
// comes from a transfer that was left out". The first one given stands.
func (d *Draft) HoldBack(r *collections.Request, format string, args ...any) {
	if r.HeldBack == "" {
		r.HeldBack = fmt.Sprintf(format, args...)
	}
}

// KeepScript keeps a script's text with a request, less its secrets. Where says
// which script it is.
func (d *Draft) KeepScript(r *collections.Request, where, source string, language script.Language) {
	const longest = 64 << 10
	if _, done := d.keptScripts[source]; !done {
		text := strings.ReplaceAll(script.WithoutSecrets(source, language), "\r\n", "\n")
		if len(text) > longest {
			text = text[:strings.LastIndexByte(text[:longest], '\n')+1] + "// The rest is in the file that was imported."
		}
		d.keptScripts[source] = strings.TrimSpace(text)
	}
	kept := "// " + where + "\n" + d.keptScripts[source] + "\n"
	if !strings.Contains(r.OriginalScript, kept) {
		r.OriginalScript += kept
	}
}
