package check

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// jsonNode is a JSON value that keeps its spelling and the order of its keys.
type jsonNode struct {
	raw string
	key string // within its parent, if that is an object
	// members is nil until children is called, if the node is unread.
	members []*jsonNode
	unread  bool
	depth   int32
}

// lazyDepth is how far down containers are read only when a path enters them,
// which spares most of a large body. Each such level costs one more pass over it.
const lazyDepth = 3

func (n *jsonNode) children() []*jsonNode {
	if n.unread {
		reader := jsonReader{text: n.raw}
		n.members, n.unread = reader.members(n.depth+1), false
	}
	return n.members
}

func parseJSON(text string) (*jsonNode, error) {
	if data := []byte(text); !json.Valid(data) {
		var syntax *json.SyntaxError
		if errors.As(json.Unmarshal(data, new(json.RawMessage)), &syntax) {
			if strings.HasSuffix(syntax.Error(), "exceeded max depth") {
				return nil, errors.New("it is nested more than 10,000 deep")
			}
			return nil, fmt.Errorf("%w at byte %d", syntax, syntax.Offset)
		}
		return nil, errors.New("invalid syntax")
	}
	reader := jsonReader{text: text}
	return reader.value(0), nil
}

// jsonReader builds the tree of text that is known to be valid.
type jsonReader struct {
	text string
	at   int
}

// skip moves to the next value or closing bracket, and returns its first byte.
func (r *jsonReader) skip() byte {
	for c := r.text[r.at]; c <= ' ' || c == ',' || c == ':'; c = r.text[r.at] {
		r.at++
	}
	return r.text[r.at]
}

func (r *jsonReader) value(depth int32) *jsonNode {
	first := r.skip()
	if first != '{' && first != '[' {
		return &jsonNode{raw: r.scalar()}
	}
	node, start := &jsonNode{depth: depth, unread: depth > 0 && depth <= lazyDepth}, r.at
	if node.unread {
		r.passOver()
	} else {
		node.members = r.members(depth + 1)
	}
	node.raw = r.text[start:r.at]
	return node
}

// passOver moves past a container.
func (r *jsonReader) passOver() {
	for open := 0; ; {
		switch r.skip() {
		case '{', '[':
			r.at, open = r.at+1, open+1
		case '}', ']':
			if r.at, open = r.at+1, open-1; open == 0 {
				return
			}
		default:
			r.scalar()
		}
	}
}

// members reads a container, whose members are at the given depth.
func (r *jsonReader) members(depth int32) (members []*jsonNode) {
	first := r.text[r.at]
	r.at++
	for c := r.skip(); c != '}' && c != ']'; c = r.skip() {
		key := ""
		if first == '{' {
			key = unquoteJSON(r.scalar())
		}
		child := r.value(depth)
		child.key = key
		members = append(members, child)
	}
	r.at++
	return members
}

func (r *jsonReader) scalar() string {
	start := r.at
	if r.text[start] == '"' {
		for r.at++; r.text[r.at] != '"'; r.at++ {
			if r.text[r.at] == '\\' {
				r.at++
			}
		}
		r.at++
	} else {
		for r.at < len(r.text) && strings.IndexByte(",]} \t\r\n", r.text[r.at]) < 0 {
			r.at++
		}
	}
	return r.text[start:r.at]
}

func unquoteJSON(literal string) (text string) {
	if !strings.Contains(literal, `\`) {
		return literal[1 : len(literal)-1]
	}
	_ = json.Unmarshal([]byte(literal), &text) // validated with the document
	return text
}

func (n *jsonNode) isObject() bool { return n.raw[0] == '{' }
func (n *jsonNode) isArray() bool  { return n.raw[0] == '[' }
func (n *jsonNode) isString() bool { return n.raw[0] == '"' }
func (n *jsonNode) isNumber() bool { return n.raw[0] == '-' || n.raw[0]-'0' < 10 }

// text returns a string's content, or any other value's JSON.
func (n *jsonNode) text() string {
	if n.isString() {
		return unquoteJSON(n.raw)
	}
	return n.raw
}

// member returns an object's value for key. Of repeated keys the last counts.
func (n *jsonNode) member(key string) *jsonNode {
	for i := len(n.children()) - 1; i >= 0 && n.isObject(); i-- {
		if n.children()[i].key == key {
			return n.children()[i]
		}
	}
	return nil
}

func (n *jsonNode) equal(other *jsonNode) bool {
	switch {
	case n.isNumber() && other.isNumber():
		return exactNumber(n.raw) == exactNumber(other.raw)
	case n.raw[0] != other.raw[0] || len(n.children()) != len(other.children()):
		return false
	case n.isObject():
		return n.sameMembers(other)
	case n.isArray():
		for i, child := range n.children() {
			if !child.equal(other.children()[i]) {
				return false
			}
		}
		return true
	}
	return n.text() == other.text()
}

func (n *jsonNode) sameMembers(other *jsonNode) bool {
	unmatched := make(map[string][]*jsonNode, len(other.children()))
	for _, child := range other.children() {
		unmatched[child.key] = append(unmatched[child.key], child)
	}
	for _, child := range n.children() {
		twins := unmatched[child.key]
		if len(twins) == 0 || !child.equal(twins[0]) {
			return false
		}
		unmatched[child.key] = twins[1:]
	}
	return true
}

// exactNumber spells a JSON number so that equal values are equal text. It does
// no arithmetic on the digits, so 1e999999999 costs nothing.
func exactNumber(number string) string {
	mantissa, exponent, hasExponent := strings.Cut(strings.ToLower(number), "e")
	power, err := strconv.ParseInt(exponent, 10, 48)
	if hasExponent && err != nil {
		return number
	}
	unsigned := strings.TrimPrefix(mantissa, "-")
	whole, fraction, _ := strings.Cut(unsigned, ".")
	digits := strings.TrimLeft(whole+fraction, "0")
	significant := strings.TrimRight(digits, "0")
	if significant == "" {
		return "0"
	}
	power += int64(len(digits) - len(significant) - len(fraction))
	return mantissa[:len(mantissa)-len(unsigned)] + significant + "e" + strconv.FormatInt(power, 10)
}
