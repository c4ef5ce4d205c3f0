package history

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"sigpost/internal/text/pretty"
	"sigpost/internal/text/printable"
)

const contextLines = 3

type section struct{ title, text string }

// Label sums an entry up in one printable line, in local time.
func (e Entry) Label() string {
	outcome := "no response"
	if e.Status != 0 {
		outcome = strconv.Itoa(e.Status)
	}
	label := fmt.Sprintf("%s  %s  %d ms  %s", e.Time.Local().Format("2006-01-02 15:04:05"), outcome, e.Duration.Milliseconds(), e.Environment)
	return printable.Line(strings.TrimSpace(label))
}

// Text lays out a whole entry as printable lines.
func (e Entry) Text() string {
	var parts []string
	for _, s := range e.sections() {
		if s.text != "" {
			parts = append(parts, s.title+"\n"+s.text)
		}
	}
	return strings.Join(parts, "\n")
}

// Diff returns a printable unified diff of two entries, or "" if only their times
// differ. Each hunk's "@@" line ends with the part of the exchange that it is in.
func Diff(before, after Entry) string {
	var b strings.Builder
	old := before.comparableTo(after).sections()
	now := after.comparableTo(before).sections()
	for i := range old {
		edits := udiff.Lines(old[i].text, now[i].text)
		if len(edits) == 0 {
			continue
		}
		unified, _ := udiff.ToUnified("", "", old[i].text, edits, contextLines) // fails only on edits of another text
		_, hunks, _ := strings.Cut(unified, "\n+++ \n")
		for line := range strings.Lines(hunks) {
			if strings.HasPrefix(line, "@@") {
				line = strings.TrimSpace(line) + " " + old[i].title + "\n"
			}
			b.WriteString(line)
		}
	}
	if b.Len() == 0 {
		return ""
	}
	return "--- " + before.Label() + "\n+++ " + after.Label() + "\n" + b.String()
}

func (e Entry) sections() []section {
	var head, checks strings.Builder
	if e.Error != "" {
		head.WriteString(e.Error + "\n")
	}
	if e.Status != 0 {
		head.WriteString(strconv.Itoa(e.Status) + "\n" + e.Response.headerLines())
	}
	for _, c := range e.Checks {
		if c.Passed {
			fmt.Fprintf(&checks, "ok    %s\n", c.Description)
		} else {
			fmt.Fprintf(&checks, "FAIL  %s: wanted %s, got %s\n", c.Description, c.Wanted, printable.Line(c.Got))
		}
	}
	sections := []section{
		{"Request", e.Method + " " + e.URL + "\n" + e.Request.headerLines()},
		{"Request body", e.Request.bodyLines()},
		// A final line feed is signed too, so it has to show.
		{"Canonical string", strings.ReplaceAll(e.Canonical, "\n", "↵\n")},
		{"Response", head.String()},
		{"Response body", e.Response.bodyLines()},
		{"Checks", checks.String()},
	}
	for i, s := range sections {
		if s.text != "" {
			sections[i].text = printable.Block(strings.TrimSuffix(s.text, "\n")) + "\n"
		}
	}
	return sections
}

func (m Message) headerLines() string {
	var b strings.Builder
	for _, h := range m.Headers {
		b.WriteString(h.Name + ": " + h.Value + "\n")
	}
	return b.String()
}

func (m Message) bodyLines() string {
	switch {
	case m.Binary:
		return fmt.Sprintf("(%d bytes of binary data, not kept)", m.Size)
	case m.Cut:
		return fmt.Sprintf("%s\n(the start of %d bytes)", m.Body, m.Size)
	}
	return indented(m.Body)
}

// indented lays out JSON and XML, and leaves any other text as it is.
func indented(body string) string {
	if kind := pretty.Detect("", body); kind == pretty.JSON || kind == pretty.XML {
		if text, err := pretty.Indent(kind, body); err == nil {
			return text
		}
	}
	return body
}
