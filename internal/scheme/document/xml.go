package document

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"sigpost/internal/secret/taint"
)

// xmlParser builds nodes from tokens. It expands no entity of a DOCTYPE.
type xmlParser struct {
	*Document
	open *Node
	// texts holds the text so far of each open element.
	texts [][]byte
	// interrupted is set from a comment or an instruction until the next tag.
	interrupted bool
}

func (d *Document) parseXML() (*Node, error) {
	raw := d.raw
	root := &Node{Kind: Object, whole: span{0, len(raw)}, value: span{0, len(raw)}}
	p := xmlParser{Document: d, open: root, texts: [][]byte{nil}}
	decoder := xml.NewDecoder(strings.NewReader(raw))
	// Offsets must be those of the bytes that are sent, so nothing is converted.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for {
		start := int(decoder.InputOffset())
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) && p.open == root && len(root.members) == 1 {
			return root, nil
		}
		if err != nil || !p.take(token, span{start, int(decoder.InputOffset())}) {
			return nil, syntaxError("XML in UTF-8", raw, start)
		}
		if len(p.texts) > 1+maxDepth {
			return nil, errTooDeep
		}
	}
}

func (p *xmlParser) take(token xml.Token, at span) (ok bool) {
	p.noteHazard(token)
	last := len(p.texts) - 1
	switch token := token.(type) {
	case xml.CharData:
		p.texts[last] = append(p.texts[last], token...)
	case xml.StartElement:
		element := &Node{
			Name:   token.Name.Local,
			parent: p.open,
			whole:  at,
			value:  span{at.end, at.end},
			tag:    tagOf(token.Name),
		}
		p.readAttributes(element, token.Attr)
		p.open.Kind = Object
		p.open.members = append(p.open.members, element)
		p.open = element
		p.texts = append(p.texts, nil)
	case xml.EndElement:
		if last == 0 || p.open.tag != tagOf(token.Name) {
			return false
		}
		p.open.value.end = at.start
		p.open.whole.end = at.end
		p.open.text = string(p.texts[last])
		p.open = p.open.parent
		p.texts = p.texts[:last]
	}
	return true
}

func (p *xmlParser) noteHazard(token xml.Token) {
	switch token := token.(type) {
	case xml.Comment, xml.ProcInst:
		p.interrupted = true
	case xml.StartElement, xml.EndElement:
		p.interrupted = false
	case xml.CharData:
		if p.interrupted && len(bytes.TrimSpace(token)) > 0 {
			p.Hazard = "has a comment or an instruction inside a value"
		}
	case xml.Directive:
		if bytes.ContainsRune(token, '[') {
			p.Hazard = "has a DOCTYPE with declarations of its own"
		}
	}
}

func tagOf(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

// readAttributes finds their offsets, which the decoder does not give. In a tag
// that it has accepted, the quotes are those around the values.
func (p *xmlParser) readAttributes(element *Node, attributes []xml.Attr) {
	at := element.whole.start + len("<") + len(element.tag)
	for _, attribute := range attributes {
		opening := at + strings.IndexAny(p.raw[at:], `"'`)
		closing := opening + 1 + strings.IndexByte(p.raw[opening+1:], p.raw[opening])
		if attribute.Name.Space != "xmlns" {
			p.HasAttributes = true
			element.attributes = append(element.attributes, &Node{
				Name:   "@" + attribute.Name.Local,
				parent: element,
				whole:  span{at, closing + 1},
				value:  span{opening + 1, closing},
				text:   attribute.Value,
			})
		}
		at = closing + 1
	}
}

// EscapeXML escapes text for an element or an attribute.
func EscapeXML(text string) string {
	return strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "'", "&apos;", "\r", "&#13;").Replace(text)
}

func xmlValue(value taint.Text, style Style) taint.Text {
	if style == Markup {
		return value
	}
	return taint.Map(value, EscapeXML)
}

func (n *Node) selfClosing() bool { return n.tag != "" && n.value.end == n.whole.end }

// inside replaces part of an element's content, and opens <a/> to do so.
func inside(element *Node, at span, content taint.Text) edit {
	if !element.selfClosing() {
		return edit{at, content}
	}
	closer := span{element.whole.end - len("/>"), element.whole.end}
	return edit{closer, taint.Concat(taint.Plain(">"), content, taint.Plain("</"+element.tag+">"))}
}

func (d *Document) addXML(parent *Node, path string, value taint.Text, style Style) (edit, error) {
	names := strings.Split(path, ".")
	if parent == d.Root && len(parent.members) > 0 {
		return edit{}, fmt.Errorf("has no root element %s", names[0])
	}
	attribute := slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, "@") })
	switch {
	case parent != d.Root && parent.tag == "", attribute > 0, attribute == 0 && (parent == d.Root || len(names) > 1):
		return edit{}, fmt.Errorf("has no element to put %s in", path)
	case attribute == 0:
		at := parent.whole.start + len("<") + len(parent.tag)
		return edit{span{at, at}, taint.Concat(taint.Plain(" "+path[1:]+`="`), value, taint.Plain(`"`))}, nil
	}
	element := newElements(parent, names, value, style)
	at := parent.value.end
	switch {
	case parent.Name == "Envelope" && names[0] == "Header": // SOAP wants it before the Body
		at = parent.value.start
	case len(parent.members) > 0:
		last := parent.members[len(parent.members)-1]
		at = last.whole.end
		element = taint.Concat(taint.Plain(spaceBefore(d.raw, last.whole.start)), element)
	}
	return inside(parent, span{at, at}, element), nil
}

// newElements nests a value in elements that have their parent's prefix. Markup
// is the innermost element itself.
func newElements(parent *Node, names []string, value taint.Text, style Style) taint.Text {
	if style == Markup {
		names = names[:len(names)-1]
	}
	prefix := strings.TrimSuffix(parent.tag, parent.Name)
	for _, name := range slices.Backward(names) {
		value = taint.Concat(taint.Plain("<"+prefix+name+">"), value, taint.Plain("</"+prefix+name+">"))
	}
	return value
}
