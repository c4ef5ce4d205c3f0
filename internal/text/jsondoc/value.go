package jsondoc

import (
	"slices"
	"strings"

	"sigpost/internal/text/syntaxerror"
)

// Kind is the type of a [Value].
type Kind uint8

// The kinds of value.
const (
	Null Kind = iota
	Boolean
	Number
	String
	Array
	Object
)

// lazyDepth is how far down containers are read only when a caller enters them,
// which spares most of a large body. Each such level costs one more pass over it.
const lazyDepth = 3

// Value is one value of a document. A tree is filled in as it is walked, so it
// must not be shared between goroutines.
type Value struct {
	// Raw is the value as it is written, and Start is its offset in the document.
	Raw   string
	Start int
	// Name is the value's name in its object, and NameStart the offset of that
	// name's opening quote. For an item of an array, NameStart is Start.
	Name      string
	NameStart int

	members []*Value
	depth   int32
	unread  bool
}

// Parse reads one JSON value. An error is a [*syntaxerror.Error].
func Parse(text string) (*Value, error) {
	values, err := Dialect{}.Parse(text)
	if err != nil {
		return nil, err
	}
	return values[0], nil
}

// Valid reports whether text is one JSON value.
func Valid(text string) bool {
	found := false
	err := Dialect{}.Scan(text, func(Token) bool {
		found = true
		return true
	})
	return err == nil && found
}

// Parse reads at least one value, and more if the dialect accepts a sequence. The
// dialect must have no Variable. An error is a [*syntaxerror.Error].
func (d Dialect) Parse(text string) ([]*Value, error) {
	b := builder{text: text, levels: 1}
	if err := d.Scan(text, b.add); err != nil {
		return nil, err
	}
	if len(b.top) == 0 {
		return nil, syntaxerror.Expected(text, len(text), "a value")
	}
	return b.top, nil
}

// builder makes values of tokens, down to some levels below the top.
type builder struct {
	text   string
	levels int
	// offset and depth place text in its document.
	offset, depth int

	top  []*Value
	open []*Value
	name Token
}

func (b *builder) add(t Token) bool {
	switch {
	case t.Depth > b.levels:
	case t.Kind == Name:
		b.name = t
	case t.Kind == Closing:
		container := b.open[t.Depth]
		container.Raw = b.text[container.Start-b.offset : t.End]
		b.open = b.open[:t.Depth]
	default:
		b.begin(t)
	}
	return true
}

func (b *builder) begin(t Token) {
	value := &Value{
		Raw:       b.text[t.Start:t.End],
		Start:     b.offset + t.Start,
		NameStart: b.offset + t.Start,
		depth:     int32(b.depth + t.Depth),
	}
	if t.Depth == 0 {
		b.top = append(b.top, value)
	} else {
		parent := b.open[t.Depth-1]
		parent.members = append(parent.members, value)
		if parent.Kind() == Object {
			value.Name = Unquote(b.text[b.name.Start:b.name.End])
			value.NameStart = b.offset + b.name.Start
		}
	}
	if t.Kind == Opening {
		value.unread = t.Depth == b.levels
		b.open = append(b.open, value)
	}
}

// Kind returns the value's type. A nil value is Null.
func (v *Value) Kind() Kind {
	if v == nil {
		return Null
	}
	switch v.Raw[0] {
	case '{':
		return Object
	case '[':
		return Array
	case '"':
		return String
	case 't', 'f':
		return Boolean
	case 'n':
		return Null
	}
	return Number
}

// End is the offset just after the value.
func (v *Value) End() int { return v.Start + len(v.Raw) }

// Text returns a string's content, or any other value's JSON.
func (v *Value) Text() string { return Unquote(v.Raw) }

// Members returns an object's values or an array's items, in order.
func (v *Value) Members() []*Value {
	if v == nil {
		return nil
	}
	if v.unread {
		b := builder{text: v.Raw, levels: 1, offset: v.Start, depth: int(v.depth)}
		if v.depth >= lazyDepth {
			b.levels = MaxDepth
		}
		_ = Dialect{}.Scan(v.Raw, b.add) // it was checked with its document
		v.members = b.top[0].members
		v.unread = false
	}
	return v.members
}

// Member returns an object's value for a name, or nil. Of repeated names the last counts.
func (v *Value) Member(name string) *Value {
	if v.Kind() != Object {
		return nil
	}
	for _, member := range slices.Backward(v.Members()) {
		if member.Name == name {
			return member
		}
	}
	return nil
}

// Compact returns the value's JSON with no white space between its tokens.
func (v *Value) Compact() string {
	var b strings.Builder
	previous := Opening
	_ = Dialect{}.Scan(v.Raw, func(t Token) bool { // it was checked with its document
		switch {
		case previous == Name:
			b.WriteByte(':')
		case previous != Opening && t.Kind != Closing:
			b.WriteByte(',')
		}
		b.WriteString(v.Raw[t.Start:t.End])
		previous = t.Kind
		return true
	})
	return b.String()
}

// Equal compares meaning: not spacing, escapes, the spelling of numbers or the order of names.
func (v *Value) Equal(other *Value) bool {
	if v.Kind() != other.Kind() || len(v.Members()) != len(other.Members()) {
		return false
	}
	switch v.Kind() {
	case Null:
		return true
	case Number:
		return ExactNumber(v.Raw) == ExactNumber(other.Raw)
	case Object:
		return v.sameMembers(other)
	case Array:
		return slices.EqualFunc(v.Members(), other.Members(), (*Value).Equal)
	}
	return v.Text() == other.Text()
}

func (v *Value) sameMembers(other *Value) bool {
	unmatched := make(map[string][]*Value, len(other.Members()))
	for _, member := range other.Members() {
		unmatched[member.Name] = append(unmatched[member.Name], member)
	}
	for _, member := range v.Members() {
		namesakes := unmatched[member.Name]
		if len(namesakes) == 0 || !member.Equal(namesakes[0]) {
			return false
		}
		unmatched[member.Name] = namesakes[1:]
	}
	return true
}
