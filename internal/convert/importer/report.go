package importer

import (
	"fmt"
	"iter"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/printable"
)

// Report says what an import did. It holds no secret and no text of a script.
type Report struct {
	// Dir is the collection's directory as it was given, and Name its name.
	Dir   string `json:"dir"`
	Name  string `json:"name"`
	Files []File `json:"files"`
	// Collection has the manifest as it was written.
	Collection *collections.Collection `json:"-"`

	Requests int `json:"requests"`
	// LeftOut counts the requests that have skip: true.
	LeftOut      int         `json:"left_out"`
	Folders      int         `json:"folders"`
	Checks       int         `json:"checks"`
	Captures     int         `json:"captures"`
	Environments []string    `json:"environments"`
	Schemes      []SchemeUse `json:"schemes"`

	// HeldBack lists the requests that cannot be sent, each with its reason.
	HeldBack []Note `json:"held_back"`
	// Skipped lists what was not carried over, and Warnings what needs a look.
	Skipped  []Note `json:"skipped"`
	Warnings []Note `json:"warnings"`
	// Stored lists the secrets put in the store, and Pending those still to set.
	Stored  []Secret `json:"stored_secrets"`
	Pending []Secret `json:"pending_secrets"`
}

// File is a file that was imported.
type File struct {
	Name   string `json:"name"`
	Format Format `json:"format"`
}

// SchemeUse counts the requests that a scheme signs.
type SchemeUse struct {
	Name     string `json:"name"`
	Requests int    `json:"requests"`
	// File is set for a scheme that was worked out from a script.
	File string `json:"file,omitempty"`
}

// Note is a remark about a place in a source file.
type Note = imported.Note

// Secret names a secret in one environment.
type Secret struct {
	Name        string `json:"name"`
	Environment string `json:"environment"`
	// InSource is whether the imported files hold its value.
	InSource bool `json:"in_source"`
	// Command sets a pending secret. It is quoted for a POSIX shell.
	Command string `json:"command,omitempty"`
}

// summarise completes the report. No list in it is nil, for the sake of its JSON.
func (j *job) summarise() *Report {
	r := &j.report
	r.HeldBack = []Note{}
	for _, request := range j.Root.Requests() {
		if request.HeldBack != "" {
			r.HeldBack = append(r.HeldBack, Note{Where: j.redactor.Mask(j.Where(request)), What: request.HeldBack})
		}
	}
	r.Skipped = j.tidy(j.Skipped)
	r.Warnings = j.tidy(j.Warnings)
	r.Stored = append([]Secret{}, r.Stored...)
	r.Pending = append([]Secret{}, r.Pending...)
	r.Environments = []string{}
	for _, env := range j.Environments {
		r.Environments = append(r.Environments, env.Name)
	}
	return r
}

// tidy masks secrets in notes, and drops repeats.
func (j *job) tidy(notes []Note) []Note {
	tidied, seen := []Note{}, map[Note]bool{}
	for _, note := range notes {
		if !seen[note] {
			seen[note] = true
			tidied = append(tidied, Note{Where: j.redactor.Mask(note.Where), What: j.redactor.Mask(note.What)})
		}
	}
	return tidied
}

// String returns the report as lines that are safe to print in a terminal.
func (r *Report) String() string {
	var b strings.Builder
	line := func(format string, args ...any) { b.WriteString(printable.Line(fmt.Sprintf(format, args...)) + "\n") }
	line("Imported %s into %s%s.", phrase.Count(r.Requests, "request"), r.Dir, r.extras())
	for _, file := range r.Files {
		line("  From: %s (%s)", file.Name, file.Format)
	}
	if len(r.Environments) > 0 {
		line("  Environments: %s", strings.Join(r.Environments, ", "))
	}
	for _, scheme := range r.Schemes {
		origin := ""
		if scheme.File != "" {
			origin = " (" + scheme.File + ", proved against the script)"
		}
		line("  Signing: %s, on %s%s", scheme.Name, phrase.Count(scheme.Requests, "request"), origin)
	}
	if r.LeftOut > 0 {
		line("  Left out of runs (skip: true): %s", phrase.Count(r.LeftOut, "request"))
	}
	for environment, names := range grouped(r.Stored, func(s Secret) (string, string) { return s.Environment, s.Name }) {
		line("  Secrets stored for %s: %s", environment, strings.Join(names, ", "))
	}
	section := func(title string, notes []Note) {
		if len(notes) > 0 {
			b.WriteString("\n" + title + "\n")
		}
		for what, places := range grouped(notes, func(n Note) (string, string) { return n.What, n.Where }) {
			if len(places) > maxRepeats {
				line("  In %d places, %s:", len(places), what)
			}
			for _, where := range places {
				if len(places) > maxRepeats {
					line("    %s", where)
				} else {
					line("  %s: %s", where, what)
				}
			}
		}
	}
	section("Held back, until you remove held_back from the request's file:", r.HeldBack)
	section("Not carried over:", r.Skipped)
	section("Warnings:", r.Warnings)
	if len(r.Pending) > 0 {
		b.WriteString("\nSecrets still to set:\n")
	}
	for _, secret := range r.Pending {
		line("  %s", secret.Command)
	}
	return b.String()
}

// maxRepeats is how often a remark is repeated before it becomes a heading.
const maxRepeats = 2

func (r *Report) extras() string {
	var parts []string
	if r.Checks > 0 {
		parts = append(parts, phrase.Count(r.Checks, "check"))
	}
	if r.Captures > 0 {
		parts = append(parts, phrase.Count(r.Captures, "capture"))
	}
	if parts == nil {
		return ""
	}
	return ", with " + strings.Join(parts, " and ")
}

// grouped yields each key with its values, in the order that keys first occur.
func grouped[T any](items []T, split func(T) (key, value string)) iter.Seq2[string, []string] {
	var keys []string
	values := map[string][]string{}
	for _, item := range items {
		key, value := split(item)
		if values[key] == nil {
			keys = append(keys, key)
		}
		values[key] = append(values[key], value)
	}
	return func(yield func(string, []string) bool) {
		for _, key := range keys {
			if !yield(key, values[key]) {
				return
			}
		}
	}
}
