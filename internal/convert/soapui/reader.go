package soapui

import (
	"errors"
	"maps"
	"strings"

	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/groovy/syntax"
)

// Limits on reading one script. Past the work, it counts as one that may do anything.
const (
	maxFollowed = 20
	maxWork     = 1_000_000
)

// reader goes through a Groovy script without running it. It converts what is
// plain, and notes everything else that the script might change.
type reader struct {
	*scope
	*groovyScript
	locals map[string]symbol
	// written holds what the script has given to each variable so far.
	written map[string]symbol
	// uses counts how often each local is read, other than to be logged.
	uses map[string]int
	// volatile names the locals that a method or closure changes.
	volatile map[string]bool
	// declared names the script's own methods and classes.
	declared map[string]bool
	// isCertain is set while the code is sure to run, and to run once.
	isCertain    bool
	mayHaveEnded bool
	isInFunction bool
	statement    syntax.Statement
	work         int
}

// read fills in what a script does, and returns the value of its last statement.
func (s *scope) read(g *groovyScript) symbol {
	r := &reader{
		scope:        s,
		groovyScript: g,
		locals:       map[string]symbol{},
		written:      map[string]symbol{},
		uses:         map[string]int{},
		volatile:     map[string]bool{},
		declared:     map[string]bool{},
	}
	result := r.readSource(g.source, true)
	if r.work > maxWork {
		r.problem = errors.New("it is too involved")
		r.mayDoAnything()
		return nil
	}
	r.foldDraws()
	return result
}

// foldDraws puts a draw that only one property takes into that property.
func (r *reader) foldDraws() {
	for _, draw := range r.writes {
		if !draw.isDraw {
			continue
		}
		var takers []*write
		for i := range r.writes {
			for range strings.Count(r.writes[i].value, imported.Ref(draw.name)) {
				takers = append(takers, &r.writes[i])
			}
		}
		if len(takers) == 1 {
			takers[0].value = strings.Replace(takers[0].value, imported.Ref(draw.name), draw.value, 1)
		}
	}
}

func (r *reader) readSource(source string, isCertain bool) symbol {
	file, err := syntax.Parse(source)
	if err != nil {
		r.problem = err
		r.mayDoAnything()
		return nil
	}
	r.survey(file)
	for _, class := range file.Classes {
		for _, method := range class.Methods {
			r.function(method)
		}
	}
	for _, method := range file.Methods {
		r.function(method)
	}
	r.isCertain = isCertain
	return r.block(file.Body)
}

func (r *reader) block(body []syntax.Statement) symbol {
	var last symbol
	for _, statement := range body {
		if r.work > maxWork {
			return nil
		}
		r.statement = statement
		last = r.execute(statement.Action)
		r.isCertain = r.isCertain && !r.mayHaveEnded
	}
	return last
}

// perhaps reads code that may not run, or may run again.
func (r *reader) perhaps(code func()) {
	wasCertain := r.isCertain
	before := maps.Clone(r.locals)
	r.work += len(before)
	r.isCertain = false
	code()
	r.isCertain = wasCertain
	for name, now := range r.locals {
		if now != before[name] {
			r.locals[name] = nil
		}
	}
}

// function reads a method or a closure, which may be called at any time.
func (r *reader) function(method *syntax.Method) {
	outer := r.locals
	wasInFunction := r.isInFunction
	r.locals = maps.Clone(outer)
	r.isInFunction = true
	for _, parameter := range method.Parameters {
		delete(r.locals, parameter.Name)
	}
	r.perhaps(func() { r.block(method.Body) })
	r.locals = outer
	r.isInFunction = wasInFunction
}

func (r *reader) execute(action syntax.Node) symbol {
	switch action := action.(type) {
	case *syntax.Declare:
		r.eval(action.From)
		var last symbol
		for _, v := range action.Variables {
			last = r.bind(v.Name, converted(r.eval(v.Value), v.Type))
		}
		return last
	case *syntax.Block:
		return r.block(action.Body)
	case *syntax.If:
		r.branch(action)
	case *syntax.Loop:
		r.perhaps(func() {
			r.block(action.Start)
			r.block(action.Step)
			r.eval(action.Condition)
			r.block(action.Body)
		})
	case *syntax.ForIn:
		r.eval(action.Variable.Value)
		r.locals[action.Variable.Name] = nil
		r.perhaps(func() { r.block(action.Body) })
	case *syntax.Switch:
		r.eval(action.Value)
		for _, c := range action.Cases {
			r.perhaps(func() { r.block(c.Body) })
		}
	case *syntax.Try:
		r.block(action.Body)
		for _, handler := range action.Catches {
			r.perhaps(func() { r.block(handler.Body) })
		}
		r.block(action.Finally)
	case *syntax.Jump:
		result := r.eval(action.Value)
		if action.Word == "return" && !r.isInFunction {
			r.mayHaveEnded = true
		}
		if r.isCertain {
			return result
		}
	case *syntax.Assert:
		r.assert(action.Condition)
	default:
		return r.perform(action)
	}
	return nil
}

// perform reads an expression that is a statement of its own.
func (r *reader) perform(e syntax.Expr) symbol {
	statement := r.statement
	result := r.eval(e)
	if call, isCall := e.(*syntax.Call); isCall && result == nil && !isLogging(call) && !r.isInFunction {
		r.unconverted.add(statement)
	}
	return result
}

// branch takes "if (json.id) …" for certain, since a capture that finds nothing stops what needs it.
func (r *reader) branch(choice *syntax.If) {
	subject := choice.Condition
	if test, ok := subject.(*syntax.Binary); ok && test.Operator == "!=" && isKeyword(test.Right, "null") {
		subject = test.Left
	}
	isAssert := func(s syntax.Statement) bool { _, ok := s.Action.(*syntax.Assert); return ok }
	_, guardsResponse := r.asPart(r.eval(subject))
	if guardsResponse && len(choice.Else) == 0 && len(choice.Then) == 1 && !isAssert(choice.Then[0]) {
		before := len(r.writes)
		r.block(choice.Then)
		for i := before; i < len(r.writes); i++ {
			if r.writes[i].kind == assigned {
				r.writes[i].kind = computed
			}
		}
		return
	}
	r.perhaps(func() { r.block(choice.Then) })
	r.perhaps(func() { r.block(choice.Else) })
}

func isKeyword(e syntax.Expr, word string) bool {
	keyword, ok := e.(*syntax.Keyword)
	return ok && keyword.Word == word
}

// bind gives a local a value. A random one that is used twice becomes a variable, so that it is drawn once.
func (r *reader) bind(name string, value symbol) symbol {
	if isRandom(value) && r.uses[name] > 1 {
		value = r.drawOnce(name, value)
	}
	r.locals[name] = value
	return value
}

func (r *reader) drawOnce(hint string, value symbol) symbol {
	text, known := r.asText(value)
	if !known || !r.isCertain || r.role == inline {
		return nil
	}
	owner := r.named("Project") // so that a later test case sees it too
	name := owner.unused("drawn_" + hint)
	r.writes = append(r.writes, write{name: name, owner: owner, kind: assigned, value: text, isCertain: true, isDraw: true})
	if _, isText := value.(template); isText {
		return template(imported.Ref(name))
	}
	return scalar(imported.Ref(name))
}

func (r *reader) assign(e *syntax.Assign) symbol {
	value := r.eval(e.Value)
	if e.Operator != "" {
		value = r.operate(e.Operator, r.eval(e.Target), value)
	}
	switch target := e.Target.(type) {
	case *syntax.Name:
		if r.isInFunction {
			r.volatile[target.Name] = true
		}
		return r.bind(target.Name, value)
	case *syntax.Property:
		r.setMember(r.eval(target.Target), r.eval(target.Name), value)
	case *syntax.Index:
		r.setMember(r.eval(target.Target), r.eval(target.Index), value)
	case *syntax.List:
		for _, item := range target.Items {
			r.assign(&syntax.Assign{Target: item})
		}
	}
	return value
}

func (r *reader) name(name string) symbol {
	if value, isLocal := r.locals[name]; isLocal && (value != nil || thingNamed(name) == nil) {
		if r.volatile[name] && !r.isInFunction {
			return nil
		}
		return value
	}
	switch name {
	case "project", "testSuite", "testCase":
		return r.named(name)
	}
	return thingNamed(name)
}

func (r *reader) evalAll(exprs []syntax.Expr) []symbol {
	values := make([]symbol, len(exprs))
	for i, e := range exprs {
		values[i] = r.eval(e)
	}
	return values
}

// eval returns what an expression stands for, or nil if that is not known.
func (r *reader) eval(e syntax.Expr) symbol {
	r.work += 1 + len(r.writes)/8
	if r.work > maxWork {
		return nil
	}
	switch e := e.(type) {
	case nil:
	case *syntax.Text:
		return literal(e.Value)
	case *syntax.Number:
		return numberOf(e.Text)
	case *syntax.Keyword:
		return keyword(e.Word)
	case *syntax.Template:
		return r.joined(r.evalAll(e.Parts))
	case *syntax.Name:
		return r.name(e.Name)
	case *syntax.Property:
		return r.member(r.eval(e.Target), r.eval(e.Name), e.IsSpread)
	case *syntax.Index:
		return r.member(r.eval(e.Target), r.eval(e.Index), false)
	case *syntax.Call:
		return r.evalCall(e)
	case *syntax.New:
		return r.call(invocation{target: thing(e.Type.Simple()), name: "new", args: r.evalAll(e.Args)})
	case *syntax.Cast:
		return converted(r.eval(e.Value), e.Type)
	case *syntax.Assign:
		return r.assign(e)
	case *syntax.Increment:
		return r.assign(&syntax.Assign{Target: e.Target})
	case *syntax.Unary:
		if value := r.eval(e.Value); e.Operator == "-" {
			return r.operate("*", value, whole(-1))
		}
	case *syntax.Binary:
		return r.evalBinary(e)
	case *syntax.Closure:
		r.function(&e.Method)
	default:
		r.perhaps(func() { r.evalAll(syntax.Children(e)) })
	}
	return nil
}

func (r *reader) evalBinary(e *syntax.Binary) symbol {
	left := r.eval(e.Left)
	if e.Operator == "&&" || e.Operator == "||" || e.Operator == "?:" {
		r.perhaps(func() { r.eval(e.Right) })
		return nil
	}
	return r.operate(e.Operator, left, r.eval(e.Right))
}

func (r *reader) evalCall(e *syntax.Call) symbol {
	if e.Target == nil && e.Word() == "use" && len(e.Args) == 2 {
		if body, ok := e.Args[1].(*syntax.Closure); ok {
			return r.block(body.Body)
		}
	}
	c := invocation{target: r.eval(e.Target), name: e.Word(), args: r.evalAll(e.Args)}
	switch {
	case isLogging(e):
		return done{}
	case e.IsSpread:
		c.target = nil
	case e.Target == nil:
		c.target = thing("Script")
	}
	return r.call(c)
}
