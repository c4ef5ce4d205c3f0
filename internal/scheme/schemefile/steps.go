package schemefile

import (
	"encoding/hex"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/scheme/explain"
)

// IsReserved reports whether the language or the writer has its own use for a name.
func IsReserved(name string) bool {
	const names = "method url host path query target body nonce plain_body protocol hostname port item item_value " +
		"now and or not if header canonical signature key_password"
	return slices.Contains(strings.Fields(names), name)
}

// writer turns explained texts into steps, each after those that it uses.
type writer struct {
	steps []*yaml.Node
	// signature is the step whose input is the canonical text.
	signature *explain.Step
	secrets   map[string]bool
	taken     map[string]bool
	// names holds the steps that are written, and times the clocks, by expression.
	names map[*explain.Step]string
	times map[string]string
	// shared holds the calls that every use of a step starts with. They go into the step.
	shared map[*explain.Step][]explain.Call
}

func newWriter(f *File) (*writer, error) {
	w := &writer{
		secrets: map[string]bool{},
		taken:   map[string]bool{},
		names:   map[*explain.Step]string{},
		times:   map[string]string{},
		shared:  map[*explain.Step][]explain.Call{},
	}
	for _, v := range f.Variables {
		w.taken[v.Name] = true
		w.secrets[v.Name] = v.Secret || v.PrivateKey
	}
	var all explain.Text
	for _, output := range f.Outputs {
		all = append(all, output.Text...)
	}
	for piece := range all.Walk {
		w.share(piece)
	}
	w.signature = w.findSignature(all)
	if w.signature == nil {
		return nil, errors.New("no secret goes into what it sends")
	}
	for piece := range all.Walk { // the time is read first
		if piece.Value != nil && piece.Value.Origin == explain.FromClock {
			w.expr(piece)
		}
	}
	return w, nil
}

func (w *writer) share(piece explain.Piece) {
	if piece.Step == nil {
		return
	}
	calls := piece.Calls
	if at := slices.IndexFunc(calls, func(c explain.Call) bool { return c.Name == "url_encode" }); at >= 0 {
		calls = calls[:at]
	}
	old, seen := w.shared[piece.Step]
	for n := range calls {
		if seen && (n == len(old) || old[n].String() != calls[n].String()) {
			calls = calls[:n]
			break
		}
	}
	w.shared[piece.Step] = calls
}

// findSignature returns the outermost step that uses a secret. It looks through
// an encoding, unless there is no hash inside, and prefers one that covers the request.
func (w *writer) findSignature(text explain.Text) *explain.Step {
	var best *explain.Step
	for _, piece := range text {
		step := piece.Step
		if step == nil || !w.usesSecret(explain.Text{piece}) {
			continue
		}
		if step.Function == "" {
			if inner := w.findSignature(step.Input); inner != nil {
				step = inner
			}
		}
		if best == nil || weight(step) > weight(best) {
			best = step
		}
	}
	return best
}

func weight(step *explain.Step) int {
	if step.Function == "" {
		return 0
	}
	count := 1
	for piece := range step.Input.Walk {
		if !piece.IsFixed() {
			count++
		}
	}
	return count
}

func (w *writer) usesSecret(text explain.Text) bool {
	for piece := range text.Walk {
		if piece.Value != nil && piece.Value.Origin == explain.FromVariable && w.secrets[piece.Value.Source] {
			return true
		}
	}
	return false
}

func (w *writer) newName(hint string) string {
	name := hint
	for n := 2; w.taken[name]; n++ {
		name = hint + "_" + strconv.Itoa(n)
	}
	w.taken[name] = true
	return name
}

func (w *writer) add(name string, o object) string {
	step := mapping().text("name", name)
	step.Content = append(step.Content, o.Content...)
	w.steps = append(w.steps, step.Node)
	return name
}

// expr spells a piece that is not fixed, without its condition.
func (w *writer) expr(piece explain.Piece) string {
	if piece.Step != nil {
		return explain.Pipe(w.step(piece.Step, ""), piece.Calls[len(w.shared[piece.Step]):])
	}
	expr := piece.Value.Expr()
	if piece.Value.Origin != explain.FromClock {
		return expr
	}
	if w.times[expr] == "" {
		hint := "date"
		if clock := piece.Value.Clock; strings.HasPrefix(clock.Pattern, "%s") {
			hint = "timestamp"
			if clock.Offset > 0 {
				hint = "expiry"
			}
		}
		w.times[expr] = w.add(w.newName(hint), mapping().code("value", expr))
	}
	return w.times[expr]
}

// step writes a step if need be, and returns its name.
func (w *writer) step(step *explain.Step, hint string) string {
	if name, written := w.names[step]; written {
		return name
	}
	isSignature := step == w.signature
	var o object
	if isSignature {
		w.add("canonical", w.content(step.Input))
		o = mapping().code("value", "canonical")
	} else {
		o = w.content(step.Input)
	}
	var calls []string
	if step.IsKeyed() {
		calls = append(calls, step.Function+"("+w.key(step.Key)+")")
	} else if step.Function != "" {
		calls = append(calls, step.Function)
	}
	for _, c := range w.shared[step] {
		calls = append(calls, c.String())
	}
	if o.Content[0].Value == "value" {
		o = mapping().code("value", strings.Join(append([]string{o.Content[1].Value}, calls...), " | "))
	} else {
		o.code("then", strings.Join(calls, " | "))
	}
	name := "signature"
	if !isSignature {
		o.code("when", step.When)
		o.flag("secret", hint == "key")
		name = w.newName(w.hintFor(step, hint))
	}
	w.names[step] = name
	return w.add(name, o)
}

func (w *writer) hintFor(step *explain.Step, hint string) string {
	switch input := step.Input; {
	case hint != "":
		return hint
	case len(input) > 0 && strings.HasPrefix(input[0].Fixed, `{"`) && strings.Contains(input[0].Fixed, `"alg"`):
		return "token_header"
	case len(input) > 0 && strings.HasPrefix(input[0].Fixed, `{"`) && step.Function == "":
		return "claims"
	case step.Function == "":
		return "encoded"
	case len(input) == 1 && input[0].Value != nil && input[0].Value.Source == "body":
		return "body_hash"
	case len(input) == 1 && input[0].Value != nil && input[0].Value.Origin == explain.FromVariable:
		return input[0].Value.Source + "_hash"
	}
	return "hash"
}

// key returns the expression of an HMAC's key.
func (w *writer) key(text explain.Text) string {
	for _, piece := range text {
		if piece.Step != nil {
			w.step(piece.Step, "key")
		}
	}
	if len(text) == 1 && !text[0].IsFixed() && text[0].When == "" {
		return w.expr(text[0])
	}
	content := w.content(text)
	return w.add(w.newName("key"), content)
}

func (w *writer) output(output Output) *yaml.Node {
	o := mapping().inline()
	o.text("name", output.Name)
	o.code("value", w.template(output.Text, ""))
	o.flag("bare", output.Bare)
	o.code("when", output.When)
	return o.Node
}

// template spells a text. A piece's condition is spelt out unless it is given.
func (w *writer) template(text explain.Text, given string) string {
	var b strings.Builder
	for _, piece := range text {
		isConditional := piece.When != "" && piece.When != given
		if piece.IsFixed() && !isConditional && utf8.ValidString(piece.Fixed) {
			b.WriteString(strings.NewReplacer("{", "{{", "}", "}}").Replace(piece.Fixed))
			continue
		}
		var expr string
		switch {
		case !piece.IsFixed():
			expr = w.expr(piece)
		case utf8.ValidString(piece.Fixed):
			expr = explain.Quote(piece.Fixed)
		default:
			expr = explain.Quote(hex.EncodeToString([]byte(piece.Fixed))) + " | from_hex"
		}
		if isConditional {
			expr = "if(" + piece.When + ", " + expr + ", '')"
		}
		b.WriteString("{" + expr + "}")
	}
	if b.Len() == 0 {
		return "{''}"
	}
	return b.String()
}
