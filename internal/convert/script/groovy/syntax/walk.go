package syntax

import (
	"iter"
	"slices"
)

// Walk yields a node and all that is in it, parents first.
func Walk(root Node) iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for pending := []Node{root}; len(pending) > 0; {
			node := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if node == nil {
				continue
			}
			if !yield(node) {
				return
			}
			for _, child := range slices.Backward(node.children()) {
				pending = append(pending, child)
			}
		}
	}
}

// Children returns the expressions that are directly in another. Some may be nil.
func Children(e Expr) []Expr {
	var all []Expr
	for _, child := range e.children() {
		all = append(all, child)
	}
	return all
}

func nodes[T Node](lists ...[]T) []Node {
	var all []Node
	for _, list := range lists {
		for _, node := range list {
			all = append(all, node)
		}
	}
	return all
}

func (f *File) children() []Node {
	return slices.Concat(nodes(f.Classes), nodes(f.Methods), nodes(f.Body))
}

func (c *Class) children() []Node {
	return slices.Concat(nodes(c.Constants), nodes(c.Fields), nodes(c.Methods), nodes(c.Setup))
}

func (m *Map) children() []Node {
	var all []Node
	for _, entry := range m.Entries {
		all = append(all, entry.Key, entry.Value)
	}
	return all
}

func (n *New) children() []Node {
	all := nodes(n.Args, n.Sizes)
	if n.Body != nil {
		all = append(all, n.Body)
	}
	return all
}

func (s *Switch) children() []Node {
	all := []Node{s.Value}
	for _, c := range s.Cases {
		all = append(append(all, c.Value), nodes(c.Body)...)
	}
	return all
}

func (t *Try) children() []Node {
	all := nodes(t.Body)
	for _, c := range t.Catches {
		all = append(all, nodes(c.Body)...)
	}
	return append(all, nodes(t.Finally)...)
}

func (v Variable) children() []Node       { return []Node{v.Value} }
func (m *Method) children() []Node        { return append(nodes(m.Parameters), nodes(m.Body)...) }
func (s Statement) children() []Node      { return []Node{s.Action} }
func (*Keyword) children() []Node         { return nil }
func (*Number) children() []Node          { return nil }
func (*Text) children() []Node            { return nil }
func (*Name) children() []Node            { return nil }
func (t *Template) children() []Node      { return nodes(t.Parts) }
func (l *List) children() []Node          { return nodes(l.Items) }
func (s *Spread) children() []Node        { return []Node{s.Value} }
func (p *Property) children() []Node      { return []Node{p.Target, p.Name} }
func (i *Index) children() []Node         { return []Node{i.Target, i.Index} }
func (c *Call) children() []Node          { return append([]Node{c.Target, c.Name}, nodes(c.Args)...) }
func (p *MethodPointer) children() []Node { return []Node{p.Target} }
func (u *Unary) children() []Node         { return []Node{u.Value} }
func (i *Increment) children() []Node     { return []Node{i.Target} }
func (b *Binary) children() []Node        { return []Node{b.Left, b.Right} }
func (a *Assign) children() []Node        { return []Node{a.Target, a.Value} }
func (c *Conditional) children() []Node   { return []Node{c.Condition, c.Then, c.Else} }
func (c *Cast) children() []Node          { return []Node{c.Value} }
func (i *InstanceOf) children() []Node    { return []Node{i.Value} }
func (d *Declare) children() []Node       { return append(nodes(d.Variables), d.From) }
func (b *Block) children() []Node         { return nodes(b.Body) }
func (i *If) children() []Node            { return append([]Node{i.Condition}, nodes(i.Then, i.Else)...) }
func (l *Loop) children() []Node          { return append(nodes(l.Start, l.Body, l.Step), l.Condition) }
func (f *ForIn) children() []Node         { return append([]Node{f.Variable}, nodes(f.Body)...) }
func (j *Jump) children() []Node          { return []Node{j.Value} }
func (a *Assert) children() []Node        { return []Node{a.Condition, a.Message} }

// Word returns the name of a property or method, unless it is computed.
func (p *Property) Word() string {
	if text, ok := p.Name.(*Text); ok {
		return text.Value
	}
	return ""
}
