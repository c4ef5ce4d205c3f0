package keys

import "encoding/asn1"

// The ASN.1 tags that key files use, and the bit that marks a constructed value.
const (
	tagInteger  = 0x02
	tagOctets   = 0x04
	tagOID      = 0x06
	tagSequence = 0x10
	constructed = 0x20
)

const (
	maxNesting       = 32
	indefiniteLength = 0x80
)

// element is an ASN.1 value. encoding/asn1 reads only DER, and NSS and
// BouncyCastle write BER. A missing element reads as empty.
type element struct {
	tag          byte
	raw, content []byte
	children     []*element
}

// parseBER reads the value that data starts with, or returns nil.
func parseBER(data []byte) *element { return parseElement(data, 0) }

func parseElement(data []byte, depth int) *element {
	if len(data) < 2 || depth > maxNesting {
		return nil
	}
	e := &element{tag: data[0]}
	if data[1] == indefiniteLength {
		return e.readUntilEndMark(data, depth)
	}
	start, length := readLength(data)
	if length < 0 || length > len(data)-start {
		return nil
	}
	e.raw = data[:start+length]
	e.content = e.raw[start:]
	for rest := e.content; e.tag&constructed != 0 && len(rest) > 0; {
		child := parseElement(rest, depth+1)
		if child == nil {
			return nil
		}
		e.children = append(e.children, child)
		rest = rest[len(child.raw):]
	}
	return e
}

func (e *element) readUntilEndMark(data []byte, depth int) *element {
	for at := 2; e.tag&constructed != 0 && at+2 <= len(data); {
		if data[at] == 0 && data[at+1] == 0 {
			e.raw = data[:at+2]
			return e
		}
		child := parseElement(data[at:], depth+1)
		if child == nil {
			return nil
		}
		e.children = append(e.children, child)
		at += len(child.raw)
	}
	return nil
}

// readLength returns where the content starts and its length, which is -1 if it is unreadable.
func readLength(data []byte) (start, length int) {
	if data[1] < indefiniteLength {
		return 2, int(data[1])
	}
	start = 2 + int(data[1]-indefiniteLength)
	if start > len(data) {
		return 0, -1
	}
	return start, bigEndian(data[2:start])
}

// bigEndian returns -1 for a number that no key file has a use for.
func bigEndian(digits []byte) int {
	n := 0
	for _, digit := range digits {
		if n >= 1<<23 {
			return -1
		}
		n = n<<8 | int(digit)
	}
	return n
}

func (e *element) is(tag byte) bool { return e != nil && e.tag&^constructed == tag }

func (e *element) all() []*element {
	if e == nil {
		return nil
	}
	return e.children
}

func (e *element) at(i int) *element {
	if i >= len(e.all()) {
		return nil
	}
	return e.children[i]
}

// octets returns a string's bytes, which BER may split into pieces.
func (e *element) octets() []byte {
	if e == nil {
		return nil
	}
	if e.tag&constructed == 0 {
		return e.content
	}
	var joined []byte
	for _, piece := range e.children {
		joined = append(joined, piece.octets()...)
	}
	return joined
}

func (e *element) integer() int { return bigEndian(e.octets()) }

func (e *element) oid() string {
	if !e.is(tagOID) {
		return ""
	}
	var id asn1.ObjectIdentifier
	if _, err := asn1.Unmarshal(e.raw, &id); err != nil {
		return ""
	}
	return id.String()
}
