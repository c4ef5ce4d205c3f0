package importer

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
)

// mendRequests deals with what the other tools let pass and would stop a send.
func (j *job) mendRequests() {
	for _, r := range j.Root.Requests() {
		if r.URL == "" {
			r.Skip = true
			j.Warn(j.Where(r), "it has no URL, so it is marked skip: true")
		}
		for i := range r.Headers {
			h := &r.Headers[i]
			h.Name, h.Value = strings.TrimSpace(h.Name), strings.TrimSpace(h.Value)
			if !h.Disabled && (h.Name == "" || strings.ContainsAny(h.Name, " :\t") || strings.ContainsAny(h.Name+h.Value, "\r\n")) {
				h.Disabled = true
				j.Warn(j.Where(r), "the header %.40q is disabled, since HTTP does not allow its name or a line break in it", h.Name)
			}
		}
	}
}

// shieldFromCaptures renames a request's own variable where a capture has its
// name. A script set it just before the send, but here the capture would win, and
// a request meant for a made-up id would go to a real one.
func (j *job) shieldFromCaptures() {
	captured, taken := imported.Captured(j.Root), j.Names()
	for _, r := range j.Root.Requests() {
		own := slices.Clone(r.Captures)
		for _, v := range slices.Clone(r.Variables) {
			isShared := slices.Contains(own, collections.Capture{Name: v.Name, Source: collections.FromSent})
			if captured[v.Name] && !isShared {
				imported.RenameIn(collections.Item{Request: r}, v.Name, imported.Unique(v.Name, "_", taken))
			}
		}
		for i, c := range own {
			r.Captures[i].Name = c.Name
		}
	}
}
