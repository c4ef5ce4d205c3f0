package recognise

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/derive"
)

// setter is a request whose script sets a variable.
type setter struct {
	Scripted
	derive.Setting
}

// guardComputed deals with the requests that use what another request's script
// sets. They would send the value that the file happened to be saved with.
func (s *Signers) guardComputed() {
	setters := map[*collections.Request][]setter{}
	// latest holds each variable's last setter so far. A signature is stale even before its first.
	latest := map[string]setter{}
	for _, w := range s.watched {
		for _, setting := range w.Set {
			setters[w.Request] = append(setters[w.Request], setter{w.Scripted, setting})
			if setting.IsHash {
				latest[setting.Name] = setter{w.Scripted, setting}
			}
		}
	}
	captured := imported.Captured(s.draft.Root)
	for _, r := range s.draft.Root.Requests() {
		for _, name := range s.sends(r) {
			from, isSet := latest[name]
			_, isDefined := imported.Lookup(r.Variables, name)
			setsIt := slices.ContainsFunc(setters[r], func(own setter) bool { return own.Name == name })
			if isSet && !isDefined && !setsIt && !captured[name] {
				s.passOn(from, r)
			}
		}
		for _, own := range setters[r] {
			latest[own.Name] = own
		}
	}
}

// sends returns the variables that a request uses, in the auth that it inherits too.
func (s *Signers) sends(r *collections.Request) []string {
	level := s.levelOf(r)
	auth := effectiveAuth(level)
	if name, _ := authHeader(auth); s.writes[r] != nil && s.writes[r](name) {
		return level.Sends()
	}
	return append(level.Sends(), imported.Level{Defaults: &collections.Defaults{Auth: auth}}.Uses()...)
}

// passOn gives a request the value that an earlier one's script set, or holds it back.
func (s *Signers) passOn(from setter, r *collections.Request) {
	if !from.IsKnown || from.Alone == "" && from.Value != "" {
		s.holdBack(Scripted{Request: r, Scripts: from.Scripts}, "it uses "+from.Name+", which the script of another request works out")
		return
	}
	if !strings.Contains(from.Value, "{{") {
		imported.Define(&r.Variables, from.Name, from.Value)
		return
	}
	if _, isDefined := imported.Lookup(from.Request.Variables, from.Name); !isDefined {
		imported.Define(&from.Request.Variables, from.Name, from.Alone)
	}
	imported.AddCapture(from.Request, collections.Capture{Name: from.Name, Source: collections.FromSent})
}
