package cli

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/term"

	"sigpost/internal/text/printable"
)

// ink is a terminal's SGR parameter. The sixteen basic colours follow the user's
// palette, so they suit dark and light backgrounds alike.
type ink string

const (
	bold    ink = "1"
	muted   ink = "2"
	bad     ink = "31"
	good    ink = "32"
	caution ink = "33"
	accent  ink = "36"
)

// stream is standard output or error. It remembers the first write that failed,
// so that commands need not check each. It is safe for concurrent use.
type stream struct {
	file             *os.File
	terminal, colour bool
	err              atomic.Pointer[error]
}

func newStream(file *os.File) *stream {
	s := &stream{file: file, terminal: isTerminal(file)}
	oldConsole := runtime.GOOS == "windows" && os.Getenv("WT_SESSION") == ""
	s.colour = s.terminal && !oldConsole && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	return s
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

func (s *stream) Write(data []byte) (int, error) {
	if err := s.failure(); err != nil || len(data) == 0 {
		return 0, err
	}
	n, err := s.file.Write(data)
	if err != nil {
		s.err.Store(&err)
	}
	return n, err
}

func (s *stream) failure() error {
	if err := s.err.Load(); err != nil {
		return *err
	}
	return nil
}

func (s *stream) print(text string) { _, _ = s.Write([]byte(text)) }

func (s *stream) printf(format string, args ...any) { s.print(fmt.Sprintf(format, args...)) }

func (s *stream) paint(ink ink, text string) string {
	if !s.colour || text == "" {
		return text
	}
	return "\x1b[" + string(ink) + "m" + text + "\x1b[0m"
}

// document prints text byte for byte, except that it cannot control a terminal.
func (s *stream) document(text string) {
	if s.terminal && text != "" {
		text = printable.Block(strings.TrimSuffix(strings.ReplaceAll(text, "\r\n", "\n"), "\n")) + "\n"
	}
	s.print(text)
}

// remark prints each text that is not empty as a line with a label.
func (s *stream) remark(ink ink, label string, texts ...string) {
	for _, text := range texts {
		if text != "" {
			s.printf("%s %s\n", s.paint(ink, label+":"), printable.Line(text))
		}
	}
}

// table prints rows in columns under a heading.
func (s *stream) table(heading []string, rows [][]string) {
	rows = append([][]string{heading}, rows...)
	widths := make([]int, len(heading))
	for _, row := range rows {
		for i, cell := range row {
			row[i] = printable.Line(cell)
			widths[i] = max(widths[i], uniseg.StringWidth(row[i]))
		}
	}
	var text strings.Builder
	for n, row := range rows {
		var line string
		for i, cell := range row {
			line += pad(cell, widths[i]+2)
		}
		if line = strings.TrimRight(line, " "); n == 0 {
			line = s.paint(bold, line)
		}
		text.WriteString(line + "\n")
	}
	s.print(text.String())
}

func pad(text string, width int) string {
	return text + strings.Repeat(" ", max(0, width-uniseg.StringWidth(text)))
}

// json prints a value as an indented document.
func (s *stream) json(value any) error { return s.encode(value, "  ") }

// jsonLine prints a value on one line.
func (s *stream) jsonLine(value any) error { return s.encode(value, "") }

func (s *stream) encode(value any, indent string) error {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	s.print(escapeControls(text.String()))
	return s.failure()
}

// escapeControls escapes what JSON allows in a string and a terminal would obey,
// such as the C1 controls.
func escapeControls(document string) string {
	var escaped strings.Builder
	escaped.Grow(len(document))
	for i, r := range document {
		if r >= 0x7f && r <= 0xffff {
			if standIn, _ := printable.Substitute(document[i:]); standIn != "" {
				fmt.Fprintf(&escaped, `\u%04x`, r)
				continue
			}
		}
		escaped.WriteRune(r)
	}
	return escaped.String()
}

// base64IfBinary returns text in Base64 if a JSON string cannot hold its bytes,
// and otherwise "".
func base64IfBinary(text string) string {
	if utf8.ValidString(text) {
		return ""
	}
	return base64.StdEncoding.EncodeToString([]byte(text))
}

// listOf returns a list that JSON shows as [] when it is empty.
func listOf[T any](items []T) []T { return append([]T{}, items...) }
