package soapui

import (
	"slices"
	"strings"

	"sigpost/internal/convert/script/groovy/syntax"
)

// survey counts the uses of names, and notes what the script's texts may refer to.
func (r *reader) survey(file *syntax.File) {
	isTarget := map[syntax.Node]bool{}
	for node := range syntax.Walk(file) {
		switch node := node.(type) {
		case *syntax.If, *syntax.Switch, *syntax.Conditional, *syntax.Loop:
			r.branches = true
		case *syntax.Class:
			r.declared[node.Name] = true
		case *syntax.Method:
			r.declared[node.Name] = true
		case *syntax.Assign:
			isTarget[node.Target] = node.Operator == ""
		case *syntax.Property:
			isTarget[node.Name] = true
		case *syntax.Call:
			isTarget[node.Name] = true
			if strings.HasPrefix(node.Word(), "setProperty") && len(node.Args) > 0 {
				isTarget[node.Args[0]] = true
			}
			if isLogging(node) {
				for inner := range syntax.Walk(node) {
					isTarget[inner] = true
					r.noteLogged(inner)
				}
			}
		case *syntax.Name:
			if !isTarget[node] {
				r.uses[node.Name]++
			}
		case *syntax.Text:
			if !isTarget[node] {
				r.mention(node.Value)
			}
		}
	}
}

func (r *reader) noteLogged(node syntax.Node) {
	if name, ok := node.(*syntax.Name); ok {
		r.logged = append(r.logged, name.Name)
	}
}

func isLogging(call *syntax.Call) bool {
	name, _ := call.Target.(*syntax.Name)
	return name != nil && name.Name == "log" || slices.Contains([]string{"println", "print", "printf"}, call.Word())
}

// mention notes a text that may name a property or a step, perhaps through a helper method.
func (r *reader) mention(text string) {
	if strings.Contains(text, "${") && !strings.Contains(text, "${=") {
		r.noteReads(r.expand(text, r.where))
	}
	for _, holder := range r.visible() {
		if name := holder.variables[strings.ToLower(text)]; name != "" {
			r.reads[name] = true
		}
	}
	if r.test == nil {
		return
	}
	for _, s := range r.test.steps {
		if s.request != nil && text == s.name {
			r.mentioned = append(r.mentioned, s)
		}
		if s.request != nil && strings.Contains(text, s.name+"#") {
			r.consulted = append(r.consulted, s)
		}
	}
}

func (r *reader) noteReads(text string) {
	for _, name := range references(text) {
		if _, isOwn := r.written[name]; !isOwn {
			r.reads[name] = true
		}
	}
}
