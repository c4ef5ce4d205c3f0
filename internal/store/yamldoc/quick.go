package yamldoc

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// Bounds that keep a quick read within the limits of [Parse].
const (
	maxQuickBytes = 256 << 10
	maxQuickDepth = 16
	maxQuickKey   = 200
)

// Document is the top of what [Read] has read.
type Document struct {
	Value
	reader *quickReader
}

// readers keeps their nodes for the next file, since fresh memory is most of
// what reading thousands of small files costs.
var readers = sync.Pool{New: func() any { return new(quickReader) }}

// Read is Root of [Parse], for a caller that will not write the document back.
//
// Most files use a small part of YAML, which it reads several times faster than
// the library does. Anything else, and every error, is left to the library.
func Read(data []byte) (Document, error) {
	reader := readers.Get().(*quickReader)
	if top := reader.read(data); top != nil {
		return Document{Value: Value{fault: new(*Error)}.child("the file", top), reader: reader}, nil
	}
	readers.Put(reader)
	document, err := Parse(data)
	if err != nil {
		return Document{}, err
	}
	return Document{Value: Root(document)}, nil
}

// Release may be called once, when no [Value] of the document will be used
// again. Texts that were taken from it stay good.
func (d Document) Release() {
	if d.reader != nil {
		readers.Put(d.reader)
	}
}

// quickReader knows block mappings and lists, `|` blocks, and values that fit on
// a line. Each method returns nil on meeting anything else.
type quickReader struct {
	// line is what is left of the present line, and rest is what follows it.
	line, rest string
	// indent is the column at which line starts, or -1 at the end of the text.
	indent int
	number int
	depth  int
	// nodes are reused from file to file, and used counts this file's.
	nodes []*yaml.Node
	used  int
}

func (r *quickReader) read(data []byte) *yaml.Node {
	text := string(data)
	if len(text) > maxQuickBytes || strings.ContainsFunc(text, isUnusual) {
		return nil
	}
	*r = quickReader{rest: text, nodes: r.nodes}
	r.advance()
	if r.indent != 0 {
		return nil
	}
	top := r.mapping()
	if r.indent >= 0 {
		return nil
	}
	return top
}

// isUnusual is true of tabs, other line breaks than \n, and bytes that are not UTF-8.
func isUnusual(c rune) bool {
	if c < utf8.RuneSelf {
		return c < ' ' && c != '\n' || c == 0x7f
	}
	return c <= 0xa0 || c == 0x2028 || c == 0x2029 || c >= 0xd800
}

// advance goes to the next line that is neither blank nor a comment.
func (r *quickReader) advance() {
	for r.rest != "" {
		r.line, r.rest, _ = strings.Cut(r.rest, "\n")
		r.number++
		r.indent = r.skipSpaces()
		if r.line != "" && r.line[0] != '#' {
			return
		}
	}
	r.indent = -1
}

func (r *quickReader) skipSpaces() int {
	before := len(r.line)
	r.line = strings.TrimLeft(r.line, " ")
	return before - len(r.line)
}

func (r *quickReader) take(prefix string) bool {
	var found bool
	r.line, found = strings.CutPrefix(r.line, prefix)
	return found
}

// atLineEnd reports whether nothing but a comment is left.
func (r *quickReader) atLineEnd() bool {
	spaces := r.skipSpaces()
	return r.line == "" || spaces > 0 && r.line[0] == '#'
}

func (r *quickReader) node(kind yaml.Kind, tag, value string) *yaml.Node {
	if r.used == len(r.nodes) {
		r.nodes = append(r.nodes, new(yaml.Node))
	}
	node := r.nodes[r.used]
	r.used++
	*node = yaml.Node{Kind: kind, Tag: tag, Value: value, Line: r.number, Content: node.Content[:0]}
	return node
}

// enter reports whether there is room for another level. Defer leave after it.
func (r *quickReader) enter() bool {
	r.depth++
	return r.depth <= maxQuickDepth
}

func (r *quickReader) leave() { r.depth-- }

func (r *quickReader) mapping() *yaml.Node {
	defer r.leave()
	if !r.enter() {
		return nil
	}
	mapping := r.node(yaml.MappingNode, "!!map", "")
	indent := r.indent
	for r.indent == indent {
		key := r.key()
		if key == nil {
			return nil
		}
		value := r.valueOfKey(indent)
		if value == nil || r.indent > indent {
			return nil
		}
		mapping.Content = append(mapping.Content, key, value)
	}
	return mapping
}

// keyLength is that of the simple key that the line starts with, or 0.
func (r *quickReader) keyLength() int {
	name, after, found := strings.Cut(r.line, ":")
	isOdd := func(c rune) bool {
		return !unicode.IsLetter(c) && !unicode.IsDigit(c) && c != '_' && c != '-' && c != '.'
	}
	if !found || after != "" && after[0] != ' ' || len(name) > maxQuickKey || strings.ContainsFunc(name, isOdd) || strings.IndexAny(name, "-.") == 0 {
		return 0
	}
	return len(name)
}

// key takes the colon too.
func (r *quickReader) key() *yaml.Node {
	length := r.keyLength()
	if length == 0 {
		return nil
	}
	key := r.word(r.line[:length])
	r.line = r.line[length+1:]
	return key
}

func (r *quickReader) valueOfKey(indent int) *yaml.Node {
	if !r.atLineEnd() {
		return r.lastOnLine(indent)
	}
	empty := r.word("")
	r.advance()
	switch {
	case r.indent >= indent && strings.HasPrefix(r.line, "- "):
		return r.list()
	case r.indent > indent:
		return r.mapping()
	}
	return empty
}

func (r *quickReader) list() *yaml.Node {
	list := r.node(yaml.SequenceNode, "!!seq", "")
	indent := r.indent
	for r.indent == indent && r.take("- ") {
		r.indent += len("- ") + r.skipSpaces()
		var item *yaml.Node
		if r.keyLength() > 0 {
			item = r.mapping()
		} else {
			item = r.lastOnLine(indent)
		}
		if item == nil || r.indent > indent {
			return nil
		}
		list.Content = append(list.Content, item)
	}
	return list
}

// lastOnLine reads a value within a collection at indent, and goes on to the next line.
func (r *quickReader) lastOnLine(indent int) *yaml.Node {
	if r.line == "|" || r.line == "|-" {
		return r.block(indent)
	}
	value := r.inline(false)
	if value == nil || !r.atLineEnd() {
		return nil
	}
	r.advance()
	return value
}

// block takes its indentation from its first line, which must have text.
func (r *quickReader) block(indent int) *yaml.Node {
	block := r.node(yaml.ScalarNode, "!!str", "")
	first := strings.TrimLeft(r.rest, " ")
	margin := r.rest[:len(r.rest)-len(first)]
	if len(margin) <= indent || first == "" || first[0] == '\n' {
		return nil
	}
	var text strings.Builder
	for r.rest != "" {
		line, rest, ended := strings.Cut(r.rest, "\n")
		content, inside := strings.CutPrefix(line, margin)
		if !inside && strings.Trim(line, " ") != "" {
			break
		}
		if !ended {
			return nil
		}
		if inside {
			text.WriteString(content)
		}
		text.WriteByte('\n')
		r.rest = rest
		r.number++
	}
	block.Value = strings.TrimRight(text.String(), "\n")
	if r.line == "|" {
		block.Value = text.String()[:len(block.Value)+1]
	}
	r.advance()
	return block
}
