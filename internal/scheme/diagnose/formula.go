package diagnose

import (
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/secret/taint"
)

// formula makes a node's value: fn of the inputs, or else the inputs joined, or
// else the fixed text. Then come the changes in after.
type formula struct {
	inputs         []*node
	fn             *funcs.Func
	separator, end string
	fixed          taint.Text
	after          []change
}

type change func(taint.Text) taint.Text

// compute makes the value from those of the inputs. Join is one of the two below.
func (r *formula) compute(values []taint.Text, join func(*formula, []taint.Text) taint.Text) (value taint.Text, err error) {
	switch {
	case len(values) == 0:
		value = r.fixed
	case r.fn != nil:
		value, err = r.call(values)
	default:
		value = join(r, values)
	}
	for _, change := range r.after {
		value = change(value)
	}
	return value, err
}

func (r *formula) call(values []taint.Text) (taint.Text, error) {
	for i, value := range values {
		if name, hole := taint.FirstUnknown(value); hole && (i > 0 || !r.fn.Has(funcs.KeepsHoles)) {
			return taint.Unknown(name), nil
		}
	}
	return r.fn.Apply(values[0], values[1:])
}

func (r *formula) textAfter(input int) string {
	if input == len(r.inputs)-1 {
		return r.end
	}
	return r.separator
}

// joinLabelled keeps track of secrets, and labels each part with what follows it.
func (r *formula) joinLabelled(values []taint.Text) taint.Text {
	pieces := make([]taint.Text, len(values))
	for i, value := range values {
		if after := r.textAfter(i); after != "" {
			value = taint.Concat(value, taint.Plain(after))
		}
		if label := r.inputs[i].label; label != "" {
			value = taint.Label(value, label)
		}
		pieces[i] = value
	}
	return taint.Concat(pieces...)
}

// joinBytes is quicker and forgets which bytes are secret, so its result is for
// comparing and never for showing.
func (r *formula) joinBytes(values []taint.Text) taint.Text {
	if len(values) == 1 && r.end == "" {
		return values[0]
	}
	size := len(r.end) + len(values)*len(r.separator)
	for _, value := range values {
		size += taint.Len(value)
	}
	if size > 16*smallValue {
		return r.joinLabelled(values) // which copies nothing
	}
	var b strings.Builder
	b.Grow(size)
	for i, value := range values {
		for _, span := range value.Spans() {
			b.WriteString(span.Reveal())
		}
		b.WriteString(r.textAfter(i))
	}
	return taint.Plain(b.String())
}

func (r *formula) values(valueOf func(*node) taint.Text) []taint.Text {
	values := make([]taint.Text, len(r.inputs))
	for i, input := range r.inputs {
		values[i] = valueOf(input)
	}
	return values
}
