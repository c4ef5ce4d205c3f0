// Package js runs Postman's pre-request scripts against a made-up world.
//
// The language is goja's. Postman's objects and the libraries that signers use
// are the files in lib, each loaded when a script first asks for it. They reach
// the world only through the functions of [host].
package js

import (
	"embed"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/dop251/goja"
	"github.com/dop251/goja/parser"

	"sigpost/internal/convert/script/world"
)

//go:embed lib/*.js
var library embed.FS

const (
	maxCallDepth = 1000
	scriptFile   = "script"
)

// programs caches what has been compiled, by its text. A process serves one import.
var programs sync.Map

// compile reads no source map, since a comment could name any file as one.
func compile(name, source string) (*goja.Program, error) {
	if cached, found := programs.Load(source); found {
		return cached.(*goja.Program), nil
	}
	tree, err := parser.ParseFile(nil, name, source, 0, parser.WithDisableSourceMaps)
	if err != nil {
		return nil, err
	}
	program, err := goja.CompileAST(tree, false)
	if err != nil {
		return nil, err
	}
	programs.Store(source, program)
	return program, nil
}

// Interpret is the [world.Interpreter] for JavaScript.
func Interpret(run *world.Run) error {
	vm := goja.New()
	vm.SetParserOptions(parser.WithDisableSourceMaps)
	vm.SetMaxCallStackSize(maxCallDepth)
	vm.SetTimeSource(run.Now)
	vm.SetRandSource(run.Random)
	h := &host{vm: vm, run: run, modules: map[string]goja.Value{}}
	vm.SetPromiseRejectionTracker(h.trackRejection)

	sandbox, err := h.load("sandbox")
	if err != nil {
		return err
	}
	for _, script := range run.Scripts {
		if err := h.execute(script.Source, sandbox); err != nil {
			return readable(err)
		}
	}
	return readable(h.call(sandbox, "finish"))
}

// execute runs a script as Postman does: as the body of an async function.
func (h *host) execute(source string, sandbox goja.Value) error {
	program, err := compile(scriptFile, "(async function () {"+source+"\n}).call(globalThis)")
	if err != nil {
		return err
	}
	if err := h.call(sandbox, "begin"); err != nil {
		return err
	}
	outcome, err := h.vm.RunProgram(program)
	if err != nil {
		return err
	}
	for h.rejected == nil {
		fired, err := h.callForValue(sandbox, "fireTimer")
		if err != nil {
			return err
		}
		if !fired.ToBoolean() {
			break
		}
	}
	if h.rejected != nil {
		return thrown(h.rejected.Result())
	}
	if promise, ok := outcome.Export().(*goja.Promise); ok && promise.State() == goja.PromiseStatePending {
		return errors.New("it waits for something that never happens")
	}
	return nil
}

func (h *host) trackRejection(promise *goja.Promise, operation goja.PromiseRejectionOperation) {
	switch {
	case operation == goja.PromiseRejectionReject && h.rejected == nil:
		h.rejected = promise
	case operation == goja.PromiseRejectionHandle && h.rejected == promise:
		h.rejected = nil
	}
}

func (h *host) call(object goja.Value, method string) error {
	_, err := h.callForValue(object, method)
	return err
}

func (h *host) callForValue(object goja.Value, method string) (goja.Value, error) {
	function, _ := goja.AssertFunction(object.ToObject(h.vm).Get(method))
	return function(object)
}

// load returns what a file of the library exports.
func (h *host) load(name string) (goja.Value, error) {
	if module, loaded := h.modules[name]; loaded {
		return module, nil
	}
	source, err := library.ReadFile("lib/" + name + ".js")
	if err != nil {
		return nil, err
	}
	program, err := compile(name, "(function (host) {"+string(source)+"\n})")
	if err != nil {
		return nil, err
	}
	wrapper, err := h.vm.RunProgram(program)
	if err != nil {
		return nil, err
	}
	function, _ := goja.AssertFunction(wrapper)
	module, err := function(goja.Undefined(), h.functions())
	h.modules[name] = module
	return module, err
}

// thrown describes what a script threw, with its line if that is known.
func thrown(value goja.Value) error {
	message, _, _ := strings.Cut(value.String(), "\n")
	object, isObject := value.(*goja.Object)
	if !isObject || object.Get("stack") == nil {
		return errors.New(message)
	}
	_, place, found := strings.Cut(object.Get("stack").String(), scriptFile+":")
	if !found {
		return errors.New(message)
	}
	line, _, _ := strings.Cut(place, ":")
	return fmt.Errorf("line %s: %s", line, message)
}

func readable(err error) error {
	if _, overflowed := errors.AsType[*goja.StackOverflowError](err); overflowed {
		return &world.Stop{Cause: world.TooLarge, Detail: "it calls itself without end"}
	}
	if exception, ok := errors.AsType[*goja.Exception](err); ok {
		return thrown(exception.Value())
	}
	return err
}
