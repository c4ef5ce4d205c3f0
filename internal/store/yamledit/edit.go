// Package yamledit changes the data in a YAML file and leaves the rest as its
// author wrote it: comments, key order, styles, blank lines and line endings.
//
// Lines that an edit does not concern are copied. Only the entries that changed
// are written anew, and the result is read back before it is trusted.
package yamledit

import (
	"bytes"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/store/yamldoc"
	"sigpost/internal/text/textfile"
)

const byteOrderMark = "\ufeff"

type editor struct {
	lines  []string
	indent int
	crlf   bool
	// strict makes each changed mapping below top hold exactly the new keys. It
	// is for when a key that the user added or left out would alter the meaning.
	strict bool
	top    *yaml.Node
}

// Update returns original with the change from before to after applied. Before
// is what original means, in the same spelling as after; the file may say it
// differently. The correct function reports whether a file means after.
// UTF-16 comes back as UTF-8.
func Update(original []byte, before, after *yaml.Node, correct func([]byte) bool) ([]byte, error) {
	document, err := yamldoc.Parse(original)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(original)
	if err != nil {
		return nil, err
	}
	e := newEditor(string(text), document.Content[0])
	var mark []byte
	if bytes.HasPrefix(original, []byte(byteOrderMark)) {
		mark = []byte(byteOrderMark)
	}
	for _, attempt := range []func(document, before, after *yaml.Node) []string{e.inPlace, e.rewrite} {
		for _, e.strict = range []bool{false, true} {
			lines := attempt(document, before, after)
			if out := slices.Concat(mark, []byte(strings.Join(lines, ""))); lines != nil && correct(out) {
				return out, nil
			}
		}
	}
	fresh := *after
	fresh.HeadComment = comments(document)
	return Render(&fresh)
}

func newEditor(text string, top *yaml.Node) *editor {
	e := &editor{indent: 2, crlf: 2*strings.Count(text, "\r\n") > strings.Count(text, "\n")}
	e.lines = slices.Collect(strings.Lines(text))
	if text != "" && !strings.HasSuffix(text, "\n") {
		e.lines[len(e.lines)-1] += e.lineEnd()
	}
	for _, node := range top.Content {
		if isBlock(node) && node.Column-top.Column >= 2 && node.Anchor == "" {
			e.indent = node.Column - top.Column
			break
		}
	}
	return e
}

func (e *editor) lineEnd() string {
	if e.crlf {
		return "\r\n"
	}
	return "\n"
}

// rewrite encodes the whole document again, for layouts that inPlace cannot follow.
func (e *editor) rewrite(document, before, after *yaml.Node) []string {
	document = expand(document)
	e.top = document.Content[0]
	document.Content[0] = e.merge(e.top, before, after)
	return e.render(document, 0)
}

// inPlace returns nil if it cannot follow the file's layout.
func (e *editor) inPlace(document, before, after *yaml.Node) []string {
	top := document.Content[0]
	e.top = top
	if top.Kind == yaml.MappingNode && top.Column == 0 { // the file holds comments at most
		return slices.Concat(e.lines, e.render(after, 0))
	}
	if !isBlock(top) || top.Content[0].Line > len(e.lines) {
		return nil
	}
	start := top.Content[0].Line - 1
	body := e.block(start, len(e.lines), top, before, after)
	if body == nil {
		return nil
	}
	return slices.Concat(e.lines[:start], body)
}

// piece is the lines of one entry, and the blank lines and comments above it.
type piece struct {
	above      []string
	start, end int
}

// split divides the lines of a block among its entries. The last piece is
// empty, and has what follows the last entry above it.
func (e *editor) split(start, end int, block *yaml.Node) []piece {
	var pieces []piece
	for i, node := range block.Content {
		if block.Kind == yaml.SequenceNode || i%2 == 0 {
			if node.Line <= start || node.Line > end || len(pieces) > 0 && node.Line-1 <= pieces[len(pieces)-1].start {
				return nil
			}
			pieces = append(pieces, piece{start: node.Line - 1})
		}
	}
	pieces = append(pieces, piece{start: end})
	pieces[0].above = e.lines[start:pieces[0].start]
	margin := indentOf(e.lines[pieces[0].start])
	for i := range pieces[1:] {
		this, next := &pieces[i], &pieces[i+1]
		for this.end = next.start; this.end > this.start+1 && isFiller(e.lines[this.end-1], margin); {
			this.end--
		}
		next.above = e.lines[this.end:next.start]
	}
	return pieces
}

func indentOf(line string) int { return len(line) - len(strings.TrimLeft(line, " ")) }

func isFiller(line string, margin int) bool {
	text := strings.TrimSpace(line)
	return text == "" || (text[0] == '#' || text == "...") && indentOf(line) <= margin
}

// block edits the mapping or sequence that lies between two lines.
func (e *editor) block(start, end int, user, before, after *yaml.Node) []string {
	pieces := e.split(start, end, user)
	if pieces == nil {
		return nil
	}
	steps := e.plan(user, before, after)
	kept := make(map[int]bool, len(steps))
	for _, s := range steps {
		kept[s.from] = true
	}
	for i, p := range pieces[:len(pieces)-1] {
		// A comment above a removed entry may be about something else.
		if !kept[i] && strings.Contains(strings.Join(p.above, ""), "#") {
			pieces[i+1].above = slices.Concat(p.above, pieces[i+1].above)
		}
	}
	margin := indentOf(e.lines[pieces[0].start])
	out := []string{}
	for _, s := range steps {
		var lines []string
		if s.from < 0 {
			lines = e.render(&yaml.Node{Kind: user.Kind, Content: e.entry(user, s)}, margin)
		} else {
			out = append(out, pieces[s.from].above...)
			lines = e.piece(pieces[s.from], user, s)
		}
		if lines == nil {
			return nil
		}
		out = append(out, lines...)
	}
	return append(out, pieces[len(pieces)-1].above...)
}

func (e *editor) piece(p piece, parent *yaml.Node, s step) []string {
	old := e.lines[p.start:p.end]
	if s.unchanged() {
		return old
	}
	if parent.Kind == yaml.MappingNode && s.key == nil {
		if value := parent.Content[2*s.from+1]; isBlock(value) && isBlock(s.after) && value.Kind == s.after.Kind {
			if inner := e.block(p.start+1, p.end, value, s.before, s.after); inner != nil {
				return slices.Concat(old[:1], inner)
			}
		}
	}
	// Parsed alone, the entry carries its own comments and none of its neighbours'.
	document, err := yamldoc.Parse([]byte(strings.Join(old, "")))
	if err != nil || document.Content[0].Kind != parent.Kind || !isBlock(document.Content[0]) {
		return nil
	}
	alone := document.Content[0]
	s.from = 0
	alone.Content = e.entry(alone, s)
	return alignComments(e.render(document, indentOf(old[0])), old)
}

func (e *editor) render(node *yaml.Node, margin int) []string {
	data, err := emit(node, e.indent)
	if err != nil {
		return nil
	}
	var lines []string
	for line := range strings.Lines(string(data)) {
		if line = strings.TrimSuffix(line, "\n"); line != "" {
			line = strings.Repeat(" ", margin) + line
		}
		lines = append(lines, line+e.lineEnd())
	}
	return lines
}

// alignComments moves a comment that ends the first line back to its column.
func alignComments(lines, old []string) []string {
	if column := strings.Index(old[0], "  #"); column >= 0 && len(lines) > 0 {
		if text, found := strings.CutSuffix(lines[0], old[0][column+1:]); found {
			lines[0] = text + strings.Repeat(" ", max(column-len(text), 0)) + old[0][column:]
		}
	}
	return lines
}
