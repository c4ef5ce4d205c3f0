package syntax

import (
	"strings"

	"golang.org/x/net/http/httpguts"

	"sigpost/internal/scheme/jwe"
	"sigpost/internal/store/yamldoc"
)

func outputKeys() []string {
	return []string{
		"name", "also", "value", "default", "markup", "fields", "prefix", "join",
		"bare", "when", "optional", "request_only", "remove",
	}
}

func (d *decoder) readAllOutputs(l layers) {
	d.BodyOutputs = d.readOutputs(l.outputs("body"), Output{InBody: true})
	wrap := l.get("wrap")
	if wrap.Present() && !wrap.IsList() {
		d.WrapOutputs = []Output{{InBody: true, Value: d.template(wrap)}}
	} else {
		d.WrapOutputs = d.readOutputs(l.outputs("wrap"), Output{InBody: true})
	}
	d.Outputs = d.readOutputs(l.outputs("query"), Output{InQuery: true})
	d.Outputs = append(d.Outputs, d.readOutputs(l.outputs("headers"), Output{})...)
}

func (d *decoder) readOutputs(list []inherited[yamldoc.Object], place Output) []Output {
	var outputs []Output
	for _, item := range list {
		output := d.readOutput(item.value, place)
		if item.fromBase || d.carries(output) {
			output.When = both(d.SignWhen, output.When)
		}
		outputs = append(outputs, output)
	}
	return outputs
}

func (d *decoder) readOutput(v yamldoc.Object, output Output) Output {
	keys := []string{"value", "default", "fields"}
	if output.InBody {
		keys = append(keys, "markup")
	}
	key := onlyKey(v, "a "+output.Place(), keys...)
	output.Name = v.Need("name").Text()
	output.Also = v.Get("also").Texts()
	output.When = d.condition(v.Get("when"))
	output.Markup = key == "markup"
	output.Default = key == "default" || output.Markup
	output.Optional = v.Get("optional").Bool()
	output.RequestOnly = v.Get("request_only").Bool()
	output.Bare = v.Get("bare").Bool()
	if key == "fields" {
		output.Value = d.fields(v)
	} else {
		output.Value = d.template(v.Get(key))
	}
	switch {
	case key != "fields" && v.Get("prefix").Present():
		v.Fail("prefix goes with fields")
	case !output.InBody && (output.Bare || v.Get("markup").Present()):
		v.Fail("bare and markup are for members of the body")
	}
	for _, name := range output.Names() {
		if output.InBody && name == "" || !output.InBody && !output.InQuery && !httpguts.ValidHeaderFieldName(name) {
			v.Fail("%q cannot be the name of a %s", name, output.Place())
		}
	}
	return output
}

func (d *decoder) fields(v yamldoc.Object) Expr {
	join := &Join{Form: Fields, Separator: v.Need("join").Text()}
	if join.FieldMark() == "" {
		v.Get("join").Fail(`fields are joined with a mark such as ", ", ";" or " "`)
	}
	for _, field := range v.Get("fields").List() {
		join.Parts = append(join.Parts, d.field(field, join.FieldMark()))
	}
	if !v.Get("prefix").Present() {
		return join
	}
	prefix := d.template(v.Get("prefix"))
	if template, isTemplate := prefix.(*Template); isTemplate {
		return &Template{append(template.Pieces, join)}
	}
	return &Template{[]Expr{prefix, join}}
}

// field reads a template, or a mapping that has one.
func (d *decoder) field(text yamldoc.Value, mark string) Part {
	var part Part
	if text.IsMap() {
		v := text.Object("text", "default", "when", "optional")
		key := onlyKey(v, "a field", "text", "default")
		text = v.Get(key)
		part.When = d.condition(v.Get("when"))
		part.Optional = v.Get("optional").Bool()
		part.Default = key == "default"
	}
	fixed, _, _ := strings.Cut(text.Text(), "{")
	name, _, found := strings.Cut(fixed, "=")
	if !found && mark != "," {
		name, _, found = strings.Cut(fixed, ",")
	}
	if !found || strings.Contains(name, "}") {
		text.Fail("a field starts with its name and = or a comma, as in v1={signature}")
	}
	part.Label = name
	part.Value = d.template(text)
	part.Source = text.Text()
	return part
}

// FieldMark is what a verifier splits fields at: the separator without the
// spaces around it, or else a space.
func (j *Join) FieldMark() string {
	if j.Separator == " " {
		return j.Separator
	}
	return strings.TrimSpace(j.Separator)
}

// FieldStart is the name of a field and the mark that follows it.
func (p Part) FieldStart() string { return p.Source[:len(p.Label)+1] }

func (d *decoder) readEncryption(value yamldoc.Value) {
	if !value.Present() {
		return
	}
	v := value.Object("when", "key", "alg", "enc", "accept", "header", "members", "into", "alone")
	d.Encrypt = &Encryption{
		When:    d.condition(v.Get("when")),
		Key:     d.expression(v.Need("key")),
		Alg:     d.template(v.Need("alg")),
		Enc:     d.template(v.Need("enc")),
		Accept:  v.Get("accept").Texts(),
		Header:  &Join{Form: JSON, Parts: d.parts(v.Get("header"))},
		Members: d.template(v.Get("members")),
		Into:    d.template(v.Get("into")),
		Alone:   v.Get("alone").Bool(),
	}
	d.checkEncryption(v)
}

func (d *decoder) checkEncryption(v yamldoc.Object) {
	e := d.Encrypt
	for _, choice := range []Expr{e.Key, e.Alg, e.Enc} {
		if d.Reaches(choice, FromMessage) {
			v.Fail("key, alg and enc may use variables and options, and nothing of the message")
		}
	}
	for _, part := range e.Header.Parts {
		if part.Label == "alg" || part.Label == "enc" {
			v.Get("header").Fail("%s goes beside key, and the header gets it from there", part.Label)
		}
	}
	alg, algIsFixed := e.Alg.(Literal)
	enc, encIsFixed := e.Enc.(Literal)
	if !algIsFixed || !encIsFixed {
		return
	}
	for _, accepted := range append([]string{string(enc)}, e.Accept...) {
		if err := jwe.Check(string(alg), accepted); err != nil {
			v.Fail("%v", err)
		}
	}
	switch pair := jwe.UsesKeyPair(string(alg)); {
	case pair && !d.isKeySource(e.Key):
		v.Get("key").Fail("%s needs a key; declare a variable with key: private or key: public", alg)
	case !pair && !d.Reaches(e.Key, d.IsSecret):
		v.Get("key").Fail("%s needs the bytes of a shared key; make them from a variable with secret: true", alg)
	}
}
