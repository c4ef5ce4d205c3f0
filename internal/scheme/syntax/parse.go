package syntax

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/store/yamldoc"
	"sigpost/internal/text/placeholder"
)

// Version is the newest version of the language that this package reads.
const Version = 1

// decoder reads a scheme file from the top, so names come into scope in order.
type decoder struct {
	Definition
	names scope
	file  layers
}

// Parse reads a scheme file. Its error is a [*yamldoc.Error].
func Parse(source []byte) (*Definition, error) {
	file, err := readLayers(source)
	if err != nil {
		return nil, err
	}
	d := &decoder{names: scope{}, file: file}
	for _, input := range slices.Concat(reservedInputs[:], otherInputs[:]) {
		d.names[string(input)] = input
	}
	d.Source = string(source)
	d.readSummary()
	d.readVariables()
	d.readOptions()
	d.readRefusals()
	common := *d
	d.names = maps.Clone(common.names)
	d.readMessage(file)
	d.readTests(file.top().Get("tests"))
	d.checkWhole(file)
	d.readSides(common)
	if err := firstFault(file); err != nil {
		return nil, err
	}
	return &d.Definition, nil
}

// firstFault puts a fault of an extended file on the line that extends it.
func firstFault(file layers) error {
	top := file.top()
	for _, layer := range file[:len(file)-1] {
		if fault, is := errors.AsType[*yamldoc.Error](layer.Err()); is {
			top.Get("extends").Fail("line %d of %s no longer fits: %s", fault.Line, layer.Get("name").Text(), fault.Message)
		}
	}
	return top.Err()
}

func (d *decoder) readSummary() {
	own := d.file.top()
	d.Name = own.Need("name").Text()
	if !placeholder.IsName(d.Name) {
		own.Get("name").Fail("the name %q may hold only letters, digits, -, _ and .", d.Name)
	}
	d.Title = cmp.Or(own.Get("title").Text(), d.Name)
	d.About = sentence(own.Get("about"))
	d.Checked = cmp.Or(own.Get("checked").OneOf("published", "sdk", "description"), "description")
	d.CheckedAgainst = sentence(own.Get("checked_against"))
	d.Vendor = sentence(d.file.get("vendor"))
	d.Callback = d.file.get("kind").OneOf("request", "callback") == "callback"
	d.Nonce = readNonce(d.file.get("nonce"))
	d.HeaderJoin = cmp.Or(d.file.get("header_join").Text(), ",")
	d.SignedResponses = d.file.get("signed_responses").Bool()
	reply := d.file.get("reply").Object("status", "body")
	d.Reply = Reply{cmp.Or(reply.Get("status").Int(), http.StatusOK), reply.Get("body").Text()}
	if d.Reply.Status < 200 || d.Reply.Status > 599 {
		reply.Fail("the reply's status must be from 200 to 599")
	}
}

// readMessage reads how one kind of message is shaped and signed.
func (d *decoder) readMessage(l layers) {
	if l.get("nonce").Present() {
		d.Nonce = readNonce(l.get("nonce"))
	}
	d.ToleranceUnpublished = l.get("tolerance").Text() == "unpublished"
	if !d.ToleranceUnpublished {
		d.Tolerance = l.get("tolerance").Duration()
	}
	d.SortQuery = l.get("sort_query").Bool()
	d.Batch = l.get("batch").Text()
	d.BodyFormat = document.Format(l.get("body_format").OneOf("json", "form", "xml"))
	d.SignWhen = d.condition(l.get("sign_when"))
	if !l.get("encrypt").Present() && !l.get("wrap").Present() && !l.get("steps").Present() {
		l.top().Need("steps")
	}
	d.readSteps(l.steps())
	if d.file.failed() {
		return // the outputs may refer to steps that were not read
	}
	d.readAllOutputs(l)
	d.readEncryption(l.get("encrypt"))
	d.readRules(l)
}

// readSides starts each side from what the whole file has in common.
func (d *decoder) readSides(common decoder) {
	read := func(key string) *Definition {
		l := d.file.side(key)
		if l == nil {
			return nil
		}
		side := common
		side.names = maps.Clone(common.names)
		side.IsSide = true
		side.Cautions = nil
		side.readMessage(l)
		side.checkWhole(l)
		for _, caution := range side.Cautions {
			d.caution(caution)
		}
		return &side.Definition
	}
	d.CallbackSide = read("callback")
	if d.CallbackSide != nil {
		d.CallbackSide.Callback = true
	}
	d.ResponseSide = read("response")
	if d.ResponseSide != nil {
		d.SignedResponses = d.ResponseSide.IsSigned()
		d.ResponseSide.SignedResponses = d.SignedResponses
	}
}

func (d *decoder) caution(text string) {
	if !slices.Contains(d.Cautions, text) {
		d.Cautions = append(d.Cautions, text)
	}
}

func (d *decoder) expression(v yamldoc.Value) Expr {
	return d.parsed(v, v.Text(), (*parser).expression)
}

func (d *decoder) template(v yamldoc.Value) Expr { return d.parsed(v, v.Text(), (*parser).template) }

// condition returns nil for one that is left out.
func (d *decoder) condition(v yamldoc.Value) Expr {
	if !v.Present() {
		return nil
	}
	return d.expression(v)
}

func (d *decoder) parsed(at yamldoc.Value, source string, read func(*parser) Expr) Expr {
	if len(source) > maxSource {
		at.Fail("longer than %d bytes; split it into steps", maxSource)
		return Literal("")
	}
	p := &parser{rest: source, names: d.names}
	e := read(p)
	if p.err == nil && !d.file.failed() {
		p.err = d.checkKeys(e)
	}
	if p.err != nil {
		at.Fail("%v", p.err)
		return Literal("")
	}
	for _, name := range p.doubled {
		d.caution(fmt.Sprintf("line %d of the scheme has {{%s}}, which is the fixed text {%[2]s}; write {%[2]s} for the value", at.Line(), name))
	}
	return e
}

func sentence(v yamldoc.Value) string { return strings.Join(strings.Fields(v.Text()), " ") }

func readNonce(v yamldoc.Value) Nonce {
	if !v.Present() || v.Text() == "uuid" {
		return Nonce{}
	}
	const digits = "0123456789"
	kind, size, _ := strings.Cut(strings.TrimSuffix(v.Text(), ")"), "(")
	length, _ := strconv.Atoi(size)
	alphabet := map[string]string{
		"digits": digits,
		"hex":    digits + "abcdef",
		"alnum":  digits + "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ",
	}[kind]
	if alphabet == "" || length < 1 || length > 256 {
		v.Fail("nonce is %q; use uuid, hex(16), digits(15) or alnum(12), with any length up to 256", v.Text())
	}
	return Nonce{alphabet, length}
}

func (d *decoder) readRules(l layers) {
	for _, item := range l.items("rules") {
		v := item.value.Object("when", "warn", "error", "unsigned", "production", "needs")
		effect := onlyKey(v, "a rule", "warn", "error", "unsigned", "production")
		rule := Rule{
			When:    d.condition(v.Need("when")),
			Effect:  Effect(effect),
			Message: sentence(v.Get(effect)),
			Needs:   v.Get("needs").Text(),
		}
		if item.fromBase {
			rule.When = both(d.SignWhen, rule.When)
		}
		if _, known := d.Variable(rule.Needs); rule.Needs != "" && (!known || rule.Effect != Refuse) {
			v.Get("needs").Fail("needs goes with error, and names one of the scheme's variables")
		}
		d.Rules = append(d.Rules, rule)
	}
}

// readRefusals puts a file's own first, since they are the more particular.
func (d *decoder) readRefusals() {
	for _, layer := range slices.Backward(d.file) {
		for _, item := range layer.Get("errors").List() {
			v := item.Object("status", "code", "meaning")
			refusal := Refusal{v.Get("status").Int(), v.Get("code").Texts(), sentence(v.Need("meaning"))}
			if refusal.Status == 0 && len(refusal.Codes) == 0 {
				v.Fail("an error needs a status, a code or both")
			}
			d.Refusals = append(d.Refusals, refusal)
		}
	}
}

// onlyKey returns which one of the keys v has.
func onlyKey(v yamldoc.Object, what string, keys ...string) string {
	present := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !v.Get(key).Present() })
	if len(present) != 1 {
		v.Fail("%s needs exactly one of %s", what, strings.Join(keys, ", "))
		return keys[0]
	}
	return present[0]
}
