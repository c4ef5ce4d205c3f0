package codegen

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// Folded is one side of a scheme, with everything decided that can be before the
// program runs. Whatever that rules out is gone, and so are the rules that do not
// change what is sent.
type Folded struct {
	syntax.Definition
	Verifier bool
	// Fixed names the options that sigpost's own verifier would try in turn.
	Fixed []string
	// Response is how responses are encrypted, or nil.
	Response *Folded

	// plain is the format of the user's body, and wrapper that of one the scheme makes.
	plain   document.Format
	wrapper document.Format
	// anyFormat is set if a sender may use JSON or a form alike.
	anyFormat bool
	// anyAlphabet is set if a sender may use either alphabet of Base64.
	anyAlphabet bool
	// gated holds, by their places and names, the outputs that wait on SignWhen.
	gated map[string]bool
}

func (f *Folded) received() string {
	if f.Callback {
		return "callbacks"
	}
	return "requests"
}

func (f *Folded) isGated(o syntax.Output) bool { return f.gated[o.Place()+o.Name] }

// Fold returns the side of a scheme that the settings ask for.
func Fold(def *syntax.Definition, settings Settings) (*Folded, error) {
	side := def
	if settings.Verifier && def.CallbackSide != nil {
		side = def.CallbackSide
	}
	folded, err := foldSide(side, settings)
	if err != nil {
		return nil, err
	}
	folded.Title = def.Title
	folded.About = def.About
	if side != def {
		folded.About = ""
	}
	if settings.Verifier {
		folded.receive(def, settings)
		return folded, nil
	}
	if def.ResponseSide != nil && def.ResponseSide.Encrypt != nil {
		folded.Response, err = foldSide(def.ResponseSide, settings)
	}
	return folded, err
}

// receive adapts the scheme for the receiver of its messages.
func (f *Folded) receive(whole *syntax.Definition, settings Settings) {
	requestOnly := func(o syntax.Output) bool { return o.RequestOnly }
	f.Verifier = true
	f.Callback = whole.Callback || whole.CallbackSide != nil || slices.ContainsFunc(whole.Outputs, requestOnly)
	f.Tolerance = cmp.Or(settings.Tolerance, f.Tolerance)
	f.Outputs = slices.DeleteFunc(f.Outputs, requestOnly)
	f.Rules = nil

	side := cmp.Or(whole.CallbackSide, whole)
	uses := func(name string) bool {
		return side.Uses(func(e syntax.Expr) bool { return asCall(e, name) != nil })
	}
	isLenient := func(option syntax.Option) bool { return option.AcceptAny }
	f.anyAlphabet = uses("base64") && uses("base64url_padded") && slices.ContainsFunc(side.Options, isLenient)
	for _, option := range side.Options {
		if option.AcceptAny && !f.anyAlphabet && verifiesWith(side, option.Name) {
			f.Fixed = append(f.Fixed, option.Name+"="+cmp.Or(settings.Options[option.Name], option.Default))
		}
	}
	f.anyFormat = f.BodyFormat == "" && f.plain != document.XML && f.Batch == "" && f.hasFlatBody()
}

func verifiesWith(def *syntax.Definition, option string) bool {
	return slices.ContainsFunc(def.AllOutputs(), func(o syntax.Output) bool {
		isOption := among(syntax.OptionRef(option))
		return !o.RequestOnly && (reaches(def, o.Value, isOption) || reaches(def, o.When, isOption))
	})
}

// hasFlatBody reports whether all that is read of the body could be in a form.
func (f *Folded) hasFlatBody() bool {
	for _, o := range slices.Concat(f.BodyOutputs, f.WrapOutputs) {
		if strings.Contains(o.Name, ".") || o.Bare || o.Markup {
			return false
		}
	}
	return !uses(&f.Definition, func(e syntax.Expr) bool {
		call, isCall := e.(*syntax.Call)
		if !isCall || call.Args[0] != syntax.Body || call.Func.ReadBody == nil {
			return false
		}
		if call.Func.Name == "field" {
			path, known := call.Args[1].(syntax.Literal)
			return !known || strings.Contains(string(path), ".")
		}
		return call.Func.Name != "members" || len(call.Args) > 1
	})
}

func foldSide(def *syntax.Definition, settings Settings) (*Folded, error) {
	folded := &Folded{Definition: *def, gated: map[string]bool{}}
	folded.plain, folded.wrapper = formatsOf(def, settings)
	f := &folder{Folded: folded, options: map[string]string{}, known: map[syntax.StepRef]syntax.Literal{}}
	for _, option := range def.Options {
		f.options[option.Name] = cmp.Or(settings.Options[option.Name], option.Default)
	}
	folded.Steps = nil
	for _, step := range def.Steps {
		if value, given := settings.Steps[step.Name]; given {
			step.Value = syntax.Literal(value)
		}
		// Only a verifier lets the sender choose.
		step.AsSent = step.AsSent && settings.Verifier
		f.step(step)
	}
	folded.BodyOutputs = f.outputs(def.BodyOutputs, def.SignWhen, settings.Verifier)
	folded.WrapOutputs = f.outputs(def.WrapOutputs, def.SignWhen, settings.Verifier)
	folded.Outputs = f.outputs(def.Outputs, def.SignWhen, settings.Verifier)
	folded.SignWhen = f.when(def.SignWhen)
	folded.Encrypt = f.encryption(def.Encrypt)
	f.rules(def.Rules)
	f.variables(def.Variables)
	if f.nodes > maxNodes {
		return nil, errors.New("the scheme is too large to write as code")
	}
	return folded, nil
}

// formatsOf tells the formats from the request, as the engine does from each body.
func formatsOf(def *syntax.Definition, settings Settings) (plain, wrapper document.Format) {
	wrapper = document.JSON
	if strings.Contains(strings.ToLower(settings.ContentType), "x-www-form-urlencoded") {
		wrapper = document.Form
	}
	wrapper = cmp.Or(def.BodyFormat, wrapper)
	// The request says nothing of the vendor's own messages.
	isTheirs := def.IsSide || settings.Verifier && len(def.WrapOutputs) > 0
	switch {
	case slices.ContainsFunc(def.BodyOutputs, func(o syntax.Output) bool { return o.Markup && strings.HasPrefix(syntax.Name(o.Value), "'<") }):
		return document.XML, wrapper
	case isTheirs:
		return cmp.Or(def.BodyFormat, document.JSON), wrapper
	case strings.TrimSpace(settings.Body) == "":
		return wrapper, wrapper
	}
	return document.FormatOf(settings.Body), wrapper
}

func (f *folder) step(step syntax.Step) {
	step.Value = f.value(step.Value)
	step.When = f.when(step.When)
	if step.MustList != nil {
		step.MustList = f.value(step.MustList)
	}
	ref := syntax.StepRef(step.Name)
	literal, isLiteral := step.Value.(syntax.Literal)
	switch {
	case step.When == never:
		f.known[ref] = never
	case isLiteral && step.When == nil && !step.AsSent && ref != syntax.SignatureStep:
		f.known[ref] = literal
	}
	f.Steps = append(f.Steps, step)
}

func (f *folder) outputs(outputs []syntax.Output, signWhen syntax.Expr, verifier bool) []syntax.Output {
	var kept []syntax.Output
	for _, o := range outputs {
		both := asCall(o.When, "and")
		switch {
		case signWhen == nil:
		case o.When == signWhen:
			o.When = nil
			f.gated[o.Place()+o.Name] = true
		case both != nil && both.Args[0] == signWhen:
			o.When = both.Args[1]
			f.gated[o.Place()+o.Name] = true
		}
		o.Value = f.value(o.Value)
		o.When = f.when(o.When)
		if o.When != never || verifier && o.Optional {
			kept = append(kept, o)
		}
	}
	return kept
}

func (f *folder) encryption(original *syntax.Encryption) *syntax.Encryption {
	if original == nil || f.when(original.When) == never {
		return nil
	}
	e := *original
	e.When = f.when(e.When)
	e.Key = f.value(e.Key)
	e.Alg = f.value(e.Alg)
	e.Enc = f.value(e.Enc)
	e.Members = f.value(e.Members)
	e.Into = f.value(e.Into)
	e.Header = &syntax.Join{Form: syntax.JSON, Parts: f.parts(e.Header.Parts)}
	return &e
}

func (f *folder) rules(rules []syntax.Rule) {
	f.Rules = nil
	for _, rule := range rules {
		// The library that loads a key has its own words for one that does not suit.
		if rule.Effect != syntax.Refuse && rule.Effect != syntax.Unsigned || Contains(rule.When, readsKey) {
			continue
		}
		rule.When = f.when(rule.When)
		switch {
		case rule.When == nil && rule.Effect == syntax.Unsigned:
			f.Outputs = slices.DeleteFunc(f.Outputs, func(o syntax.Output) bool { return f.CarriesSignature(o.Value) })
			f.BodyOutputs = slices.DeleteFunc(f.BodyOutputs, func(o syntax.Output) bool { return f.CarriesSignature(o.Value) })
			f.WrapOutputs = slices.DeleteFunc(f.WrapOutputs, func(o syntax.Output) bool { return f.CarriesSignature(o.Value) })
		case rule.When != never:
			f.Rules = append(f.Rules, rule)
		}
	}
}

func readsKey(e syntax.Expr) bool { return isKind(e, funcs.KeyReading) }

// variables asks for a value outright, where the scheme would take it from a key
// in a way that the languages do not agree on.
func (f *folder) variables(variables []syntax.Variable) {
	f.Variables = slices.Clone(variables)
	for i := range f.Variables {
		v := &f.Variables[i]
		switch {
		case v.Default == nil:
		case Contains(v.Default, readsKeyOddly):
			v.Default = nil
			v.Optional = false
		default:
			v.Default = f.value(v.Default)
		}
	}
}

func readsKeyOddly(e syntax.Expr) bool {
	if subject := asCall(e, "cert_subject"); subject != nil {
		attribute, _ := subject.Args[len(subject.Args)-1].(syntax.Literal)
		return certAttribute(string(attribute)) == ""
	}
	return asCall(e, "certificate", "cert_issuer", "key_type") != nil
}
