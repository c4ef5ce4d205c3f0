package importer

import (
	"fmt"
	"strings"

	"sigpost/internal/importer/draft"
	"sigpost/internal/printable"
)

// Report says what an import did. It holds no secret and no text of a script.
type Report struct {
	// Dir is the collection's directory as it was given, and Name its name.
	Dir   string `json:"dir"`
	Name  string `json:"name"`
	Files []File `json:"files"`

	Requests     int         `json:"requests"`
	Folders      int         `json:"folders"`
	Checks       int         `json:"checks"`
	Captures     int         `json:"captures"`
	Environments []string    `json:"environments"`
	Schemes      []SchemeUse `json:"schemes"`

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
}

// Note is a remark about a place in a source file.
type Note = draft.Note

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
	r.Skipped, r.Warnings = j.tidy(j.Skipped), j.tidy(j.Warnings)
	r.Stored, r.Pending = append([]Secret{}, r.Stored...), append([]Secret{}, r.Pending...)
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
	line("Imported %s into %s, with %s and %s.", count(r.Requests, "request"), r.Dir, count(r.Checks, "check"), count(r.Captures, "capture"))
	for _, file := range r.Files {
		line("  From: %s (%s)", file.Name, file.Format)
	}
	if len(r.Environments) > 0 {
		line("  Environments: %s", strings.Join(r.Environments, ", "))
	}
	for _, scheme := range r.Schemes {
		line("  Signing: %s, on %s", scheme.Name, count(scheme.Requests, "request"))
	}
	for _, secret := range r.Stored {
		line("  Secret stored: %s in %s", secret.Name, secret.Environment)
	}
	section := func(title string, notes []Note) {
		if len(notes) > 0 {
			b.WriteString("\n" + title + "\n")
		}
		for _, note := range notes {
			line("  %s: %s", note.Where, note.What)
		}
	}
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

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
