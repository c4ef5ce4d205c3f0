package curl

import (
	"errors"
	"fmt"
	"strings"

	"mvdan.cc/sh/v3/syntax"
)

// maxOpenings bounds nesting, which the shell parser follows by recursion.
const maxOpenings = 100_000

// shell evaluates words without running anything.
type shell struct {
	values        map[string]string // assigned earlier in the text
	substitutions int
	budget        int // bytes that variables may still expand to
	current       call
}

func splitShell(text string) ([]call, error) {
	text, notes := repair(text)
	if strings.Count(text, "(")+strings.Count(text, "${") > maxOpenings {
		return nil, errors.New("the command has too many brackets to be read; put its body in a file")
	}
	file, err := syntax.NewParser().Parse(strings.NewReader(text), "")
	if err != nil {
		return nil, describeSyntax(err)
	}
	sh := shell{values: map[string]string{}, budget: maxSize}
	var calls []call
	syntax.Walk(file, func(node syntax.Node) bool {
		switch node := node.(type) {
		case *syntax.Assign:
			sh.assign(node)
		case *syntax.Stmt:
			if found, ok := sh.call(node); ok {
				found.notes = append(found.notes, notes...)
				calls = append(calls, found)
				return false
			}
		}
		return true
	})
	if sh.budget < 0 {
		return nil, fmt.Errorf("the command's variables expand to more than %d MiB", maxSize>>20)
	}
	return calls, nil
}

func describeSyntax(err error) error {
	if parse, ok := errors.AsType[syntax.ParseError](err); ok {
		return fmt.Errorf("the curl command is not valid shell: %s; check its quotes, and that all of it was copied", parse.Text)
	}
	return fmt.Errorf("the curl command is not valid shell: %w", err)
}

// assign remembers NAME=value if the value is plain text.
func (sh *shell) assign(node *syntax.Assign) {
	if node.Name == nil || node.Value == nil {
		return
	}
	sh.current = call{}
	before := sh.substitutions
	if value := sh.word(node.Value.Parts, unquoted); len(sh.current.variables) == 0 {
		sh.values[node.Name.Value] = value
	} else {
		delete(sh.values, node.Name.Value)
	}
	sh.substitutions = before
}

func (sh *shell) call(statement *syntax.Stmt) (call, bool) {
	command, ok := statement.Cmd.(*syntax.CallExpr)
	if !ok || len(command.Args) == 0 || !isCurl(command.Args[0].Lit()) {
		return call{}, false
	}
	sh.current = call{}
	for _, word := range command.Args[1:] {
		arg := sh.word(word.Parts, unquoted)
		sh.current.args = append(sh.current.args, arg)
	}
	for _, redirect := range statement.Redirs {
		if text, ok := sh.input(redirect); ok {
			sh.current.stdin = &text
		}
	}
	return sh.current, true
}

func (sh *shell) input(redirect *syntax.Redirect) (string, bool) {
	switch {
	case redirect.Op == syntax.WordHdoc:
		return sh.word(redirect.Word.Parts, unquoted) + "\n", true
	case redirect.Hdoc == nil:
		return "", false
	case redirect.Word.Lit() == "" || strings.HasPrefix(redirect.Word.Lit(), `\`):
		return redirect.Hdoc.Lit(), true
	}
	return sh.word(redirect.Hdoc.Parts, "$`\\"), true
}

// What a backslash escapes, by context.
const (
	unquoted     = ""
	doubleQuoted = "$`\\\""
)

func (sh *shell) word(parts []syntax.WordPart, escapable string) string {
	var b strings.Builder
	for _, part := range parts {
		switch part := part.(type) {
		case *syntax.Lit:
			b.WriteString(unescape(part.Value, escapable))
		case *syntax.SglQuoted:
			if part.Dollar {
				b.WriteString(decodeANSI(part.Value))
			} else {
				b.WriteString(part.Value)
			}
		case *syntax.DblQuoted:
			b.WriteString(sh.word(part.Parts, doubleQuoted))
		case *syntax.ParamExp:
			b.WriteString(sh.parameter(part))
		default:
			b.WriteString(sh.substitution())
		}
	}
	return b.String()
}

func (sh *shell) parameter(part *syntax.ParamExp) string {
	if part.Param == nil || !syntax.ValidName(part.Param.Value) {
		return sh.substitution()
	}
	value, known := sh.values[part.Param.Value]
	if !known || part.Repl != nil || part.Slice != nil || part.Length {
		return sh.current.variable(part.Param.Value)
	}
	if sh.budget -= len(value); sh.budget < 0 {
		return ""
	}
	return value
}

// substitution stands a variable in for what only a shell could work out.
func (sh *shell) substitution() string {
	sh.substitutions++
	name := fmt.Sprintf("shell_%d", sh.substitutions)
	sh.current.notes = append(sh.current.notes, "a shell substitution was not run; the variable "+name+" stands for it")
	return sh.current.variable(name)
}

func (c *call) variable(name string) string {
	c.variables = appendNew(c.variables, name)
	return "${" + name + "}"
}

func unescape(text, escapable string) string {
	var b strings.Builder
	for i := 0; i < len(text); i++ {
		if text[i] == '\\' && i+1 < len(text) && (escapable == unquoted || strings.IndexByte(escapable, text[i+1]) >= 0) {
			i++
		}
		b.WriteByte(text[i])
	}
	return b.String()
}
