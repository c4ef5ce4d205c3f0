package syntax

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/store/yamldoc"
	"sigpost/internal/text/placeholder"
)

// Version is the newest version of the language that this package reads.
const Version = 1

// decoder reads a scheme file from the top, so names come into scope in order.
type decoder struct {
	Definition
	names scope
}

// Parse reads a scheme file. Its error is a [*yamldoc.Error].
func Parse(source []byte) (*Definition, error) {
	document, err := yamldoc.Parse(source)
	if err != nil {
		return nil, err
	}
	root := yamldoc.Root(document)
	for _, entry := range root.Entries() {
		if entry.Key == "version" && entry.Int() > Version {
			entry.Fail("this scheme is version %d, and this sigpost reads up to %d; upgrade sigpost", entry.Int(), Version)
		}
	}
	file := root.Object("version", "name", "title", "about", "checked", "kind", "variables", "options", "nonce",
		"tolerance", "steps", "query", "sort_query", "headers", "rules", "reply", "signed_responses", "errors", "tests")
	d := &decoder{names: scope{}}
	for _, input := range inputs {
		d.names[string(input)] = input
	}
	d.Source = string(source)
	d.readSummary(file)
	d.readVariables(file.Get("variables"))
	d.readOptions(file.Get("options"))
	d.readSteps(file.Need("steps"))
	d.readOutputs(file.Get("query"), true)
	d.readOutputs(file.Get("headers"), false)
	d.readRules(file.Get("rules"))
	d.readRefusals(file.Get("errors"))
	d.readTests(file.Get("tests"))
	if root.Err() == nil {
		d.checkWhole(file)
	}
	if err := root.Err(); err != nil {
		return nil, err
	}
	return &d.Definition, nil
}

func (d *decoder) readSummary(file yamldoc.Object) {
	d.Name = file.Need("name").Text()
	if !placeholder.IsName(d.Name) {
		file.Get("name").Fail("the name %q may hold only letters, digits, -, _ and .", d.Name)
	}
	d.Title = cmp.Or(file.Get("title").Text(), d.Name)
	d.About = sentence(file.Get("about"))
	d.Checked = cmp.Or(file.Get("checked").OneOf("published", "sdk", "description"), "description")
	d.Callback = file.Get("kind").OneOf("request", "callback") == "callback"
	d.Nonce = readNonce(file.Get("nonce"))
	d.Tolerance = file.Get("tolerance").Duration()
	d.SortQuery = file.Get("sort_query").Bool()
	d.SignedResponses = file.Get("signed_responses").Bool()
	reply := file.Get("reply").Object("status", "body")
	d.Reply = Reply{cmp.Or(reply.Get("status").Int(), http.StatusOK), reply.Get("body").Text()}
	if d.Reply.Status < 200 || d.Reply.Status > 599 {
		reply.Fail("the reply's status must be from 200 to 599")
	}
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

// declare brings a name into scope.
func (d *decoder) declare(at yamldoc.Value, name string, meaning Expr) {
	_, isInput := d.names[name].(Input)
	switch {
	case name == "" || strings.TrimLeftFunc(name, isWordRune) != "" || name[0] <= '9':
		at.Fail("the name %q may hold only letters, digits and _, and cannot start with a digit", name)
	case isInput || slices.Contains([]string{"now", "and", "or", "not"}, name):
		at.Fail("%q is a word of the language; choose another name", name)
	case d.names[name] != nil:
		at.Fail("%q already names a variable, an option or a step; choose another name", name)
	}
	d.names[name] = meaning
}

func (d *decoder) readVariables(list yamldoc.Value) {
	for _, entry := range list.Entries() {
		v := entry.Object("about", "secret", "optional")
		d.declare(entry.Value, entry.Key, VariableRef(entry.Key))
		d.Variables = append(d.Variables, Variable{entry.Key, sentence(v.Get("about")), v.Get("secret").Bool(), v.Get("optional").Bool()})
	}
}

func (d *decoder) readOptions(list yamldoc.Value) {
	for _, entry := range list.Entries() {
		v := entry.Object("about", "values", "default", "accept_any")
		option := Option{entry.Key, sentence(v.Get("about")), v.Get("default").Text(), v.Get("values").Texts(), v.Get("accept_any").Bool()}
		if len(option.Values) > 0 {
			option.Default = cmp.Or(option.Default, option.Values[0])
			if !slices.Contains(option.Values, option.Default) {
				v.Get("default").Fail("the default %q is not among the values", option.Default)
			}
		} else if option.AcceptAny {
			v.Fail("accept_any needs a list of values")
		}
		d.declare(entry.Value, entry.Key, OptionRef(entry.Key))
		d.Options = append(d.Options, option)
	}
}

func (d *decoder) readRules(list yamldoc.Value) {
	for _, item := range list.List() {
		v := item.Object("when", "warn", "error", "unsigned", "production", "needs")
		effect := onlyKey(v, "a rule", "warn", "error", "unsigned", "production")
		rule := Rule{d.condition(v.Need("when")), Effect(effect), sentence(v.Get(effect)), v.Get("needs").Text()}
		if _, known := d.Variable(rule.Needs); rule.Needs != "" && (!known || rule.Effect != Refuse) {
			v.Get("needs").Fail("needs goes with error, and names one of the scheme's variables")
		}
		d.Rules = append(d.Rules, rule)
	}
}

func (d *decoder) readRefusals(list yamldoc.Value) {
	for _, item := range list.List() {
		v := item.Object("status", "code", "meaning")
		refusal := Refusal{v.Get("status").Int(), v.Get("code").Texts(), sentence(v.Need("meaning"))}
		if refusal.Status == 0 && len(refusal.Codes) == 0 {
			v.Fail("an error needs a status, a code or both")
		}
		d.Refusals = append(d.Refusals, refusal)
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

// checkWhole refuses a scheme that would parse but protect nothing.
func (d *decoder) checkWhole(file yamldoc.Object) {
	steps := file.Get("steps")
	switch {
	case d.StepIndex(CanonicalStep) < 0:
		steps.Fail("name the step that holds the text to be signed %q", CanonicalStep)
	case d.StepIndex(SignatureStep) < 0:
		steps.Fail("name the step that gives the finished signature %q", SignatureStep)
	case d.Step(SignatureStep).When != nil || d.Step(SignatureStep).AsSent:
		steps.Fail("the signature step cannot have when or as_sent; use a rule with unsigned")
	case !slices.ContainsFunc(d.Variables, func(v Variable) bool { return v.Secret && d.Signs(v.Name) }):
		steps.Fail("the signature uses no secret; mark its key with secret: true under variables")
	case !slices.ContainsFunc(d.Outputs, func(o Output) bool { return d.CarriesSignature(o.Value) }):
		file.Get("headers").Fail("nothing carries the signature; put {signature} in a header or a query parameter")
	case slices.ContainsFunc(d.Outputs, func(o Output) bool { return o.Default && d.CarriesSignature(o.Value) }):
		file.Get("headers").Fail("what carries the signature needs value, not default")
	}
}
