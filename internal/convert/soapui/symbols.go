package soapui

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script"
	"sigpost/internal/convert/script/groovy/syntax"
	"sigpost/internal/text/placeholder"
)

// symbol is what the reader knows of a value, and nil if it knows nothing. Besides the
// types here and in draws.go, it may be a *scope or a *step.
type symbol any

type (
	// template is a text, with {{name}} for what is not known yet.
	template string
	// scalar is like template, but may be a number, so + may not join it.
	scalar string
	whole  int64
	// keyword is null, true or false.
	keyword string
	// thing is a class, or an object of which there is just one.
	thing string
	// done is the result of a call that was converted.
	done struct{}
	// part is some of a step's response, or with isLength the length of that.
	part struct {
		step     *step
		source   collections.Source
		path     string
		isLength bool
	}
	requestOf  struct{ step *step }
	responseOf struct{ step *step }
	// xmlView is a response as XML, which is not its text if it is JSON.
	xmlView struct{ step *step }
	// xmlOf is an XmlHolder of a step's response, or else of its request.
	xmlOf struct {
		step       *step
		isResponse bool
	}
	// propertiesOf is owner.properties, and propertyOf one of them.
	propertiesOf struct{ owner symbol }
	propertyOf   struct{ owner, name symbol }
)

const (
	theContext  thing = "context"
	theRunner   thing = "testRunner"
	theExchange thing = "messageExchange"
	theSteps    thing = "testSteps"
)

func thingNamed(name string) symbol {
	switch name {
	case string(theContext), string(theRunner), string(theExchange):
		return thing(name)
	case "runner":
		return theRunner
	case "java", "org", "com", "groovy":
		return thing("package")
	}
	if unicode.IsUpper(rune(name[0])) {
		return thing(name)
	}
	return nil
}

func literal(text string) template { return template(placeholder.Escape(text)) }

func numberOf(text string) symbol {
	if n, err := strconv.ParseInt(strings.TrimRight(text, "lL"), 10, 64); err == nil && (n == 0 || text[0] != '0') {
		return whole(n)
	}
	if strings.Trim(text, "0123456789") == "." {
		return scalar(text)
	}
	return nil
}

// fixedText returns a text that is known in full.
func fixedText(s symbol) (string, bool) {
	text, isText := s.(template)
	if !isText {
		return "", false
	}
	return imported.Literal(string(text))
}

// references names the variables in a text, but for the dynamic ones.
func references(text string) []string {
	var names []string
	for ref := range placeholder.All(text) {
		if !strings.HasPrefix(ref.Name, "$") {
			names = append(names, ref.Name)
		}
	}
	return names
}

// asText returns what a value is as a property.
func (r *reader) asText(s symbol) (string, bool) {
	switch s := s.(type) {
	case template:
		return string(s), true
	case scalar:
		return string(s), true
	case keyword:
		return string(s), true
	case whole:
		return strconv.FormatInt(int64(s), 10), true
	case part:
		if s.isLength || s.source == collections.FromStatus || s.source == collections.FromTime {
			return "", false
		}
		name, ok := r.test.captureAs(s)
		return imported.Ref(name), ok
	}
	return drawnText(s)
}

func (r *reader) joined(pieces []symbol) symbol {
	const longest = 1 << 20
	var b strings.Builder
	for _, piece := range pieces {
		text, known := r.asText(piece)
		if !known || b.Len()+len(text) > longest {
			return nil
		}
		b.WriteString(text)
	}
	return template(b.String())
}

func (r *reader) operate(operator string, left, right symbol) symbol {
	_, leftIsText := left.(template)
	_, rightIsText := right.(template)
	_, leftIsPart := left.(part)
	if operator == "+" && (leftIsText || rightIsText && !leftIsPart) {
		return r.joined([]symbol{left, right})
	}
	return arithmetic(operator, left, right)
}

// converted applies a cast or a declared type.
func converted(s symbol, to syntax.Type) symbol {
	switch strings.ToLower(to.Simple()) {
	case "string":
		return inWords(s)
	case "int", "integer":
		return asInt(s)
	case "long", "biginteger":
		return truncated(s)
	case "short", "byte", "char", "float", "double", "bigdecimal", "boolean":
		if _, isChance := s.(chance); !isChance || to.Name != "double" {
			return nil
		}
	}
	if to.Dimensions > 0 {
		return nil
	}
	return s
}

// inWords is toString.
func inWords(s symbol) symbol {
	switch s := s.(type) {
	case template, part:
		return s
	case scalar:
		return template(s)
	case whole:
		return template(strconv.FormatInt(int64(s), 10))
	}
	if text, known := drawnText(s); known {
		return template(text)
	}
	return nil
}

// asPart returns the part of a response that a value is, also if it came through an expansion.
func (r *reader) asPart(s symbol) (part, bool) {
	if text, isText := s.(template); isText && r.test != nil {
		name, _ := imported.OnlyRef(string(text))
		found, ok := r.test.implicit[name]
		return found, ok
	}
	found, ok := s.(part)
	return found, ok
}

// member reads target.key or target[key].
func (r *reader) member(target, key symbol, isSpread bool) symbol {
	name, isNamed := fixedText(key)
	switch target := target.(type) {
	case part:
		if isSpread {
			return nil
		}
		return target.member(key)
	case propertiesOf:
		return propertyOf{target.owner, key}
	case xmlOf:
		return r.call(invocation{target, "getNodeValue", []symbol{key}})
	case elsewhere:
		if target.name == "" {
			return r.holderNamed(key)
		}
	case whole:
		return periodOf(name, target)
	case thing:
		if found := r.memberOfThing(target, key); found != nil || target == theSteps {
			return found
		}
	}
	if !isNamed || name == "" || isSpread {
		return nil
	}
	return r.call(invocation{target: target, name: "get" + strings.ToUpper(name[:1]) + name[1:]})
}

func (r *reader) memberOfThing(target thing, key symbol) symbol {
	name, _ := fixedText(key)
	switch {
	case target == theSteps:
		return r.stepNamed(key)
	case target == "package" && name != "" && unicode.IsUpper(rune(name[0])):
		return thing(name)
	case target == "package":
		return target
	case target == theContext && !slices.Contains([]string{"testCase", "testRunner", "currentStep", "response"}, name):
		return r.get(theContext, key)
	case name != "" && name == strings.ToUpper(name): // a constant
		return thing(name)
	}
	return nil
}

func (p part) member(key symbol) symbol {
	name, isNamed := fixedText(key)
	index, isIndex := key.(whole)
	switch {
	case p.isLength:
		return nil
	case p.source == collections.FromJSON && isIndex:
		p.path += "[" + strconv.FormatInt(int64(index), 10) + "]"
	case p.source == collections.FromJSON && isNamed:
		p.path += script.JSONMember(name)
	case p.source == collections.FromHeader && p.path == "" && isNamed:
		p.path = name
	case p.source == collections.FromHeader && key == whole(0):
	case p.source == collections.FromXPath && isIndex && index >= 0:
		p.path = "(" + p.path + ")[" + strconv.FormatInt(int64(index)+1, 10) + "]"
	case p.source == collections.FromXPath && isNamed && strings.HasPrefix(name, "@"):
		p.path += "/" + name
	case p.source == collections.FromXPath && isNamed && placeholder.IsName(name):
		p.path += "/*:" + name
	default:
		return nil
	}
	return p
}

// invocation is a call of a method. A getter stands for a property too.
type invocation struct {
	target symbol
	name   string
	args   []symbol
}

func (c invocation) arg(i int) symbol {
	if i >= len(c.args) {
		return nil
	}
	return c.args[i]
}

func (r *reader) call(c invocation) symbol {
	for _, group := range []func(invocation) symbol{r.change, r.navigate, r.readResponse, r.onText, r.draw} {
		if result := group(c); result != nil {
			return result
		}
	}
	r.callUnknown(c)
	return nil
}

func (r *reader) onText(c invocation) symbol {
	text, isText := c.target.(template)
	class, _ := c.target.(thing)
	switch {
	case c.name == "toString" && len(c.args) == 0:
		return inWords(c.target)
	case len(c.args) == 1 && slices.Contains([]string{"String.valueOf", "Integer.toString", "Long.toString"}, string(class)+"."+c.name):
		return inWords(c.arg(0))
	case c.name == "expand" && len(c.args) == 1:
		source, known := fixedText(c.arg(0))
		if !known {
			return nil
		}
		return r.current(r.expand(source, r.where))
	case !isText:
		return nil
	case c.name == "trim" && len(c.args) == 0:
		return template(strings.TrimSpace(string(text)))
	case c.name == "concat":
		return r.joined([]symbol{text, c.arg(0)})
	}
	return changedDraw(text, c)
}

// current returns a text as it stands at this point of the script.
func (r *reader) current(text string) symbol {
	r.noteReads(text)
	for _, name := range references(text) {
		if value, isOwn := r.written[name]; isOwn && value == nil {
			return nil
		}
	}
	return template(text)
}
