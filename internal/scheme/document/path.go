package document

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Matches reports whether a name fits a pattern, in which one * stands for any text.
func Matches(pattern, name string) bool {
	prefix, suffix, wild := strings.Cut(pattern, "*")
	if !wild {
		return pattern == name
	}
	return len(name) >= len(prefix)+len(suffix) && strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix)
}

// named returns the members or attributes that fit a pattern.
func (n *Node) named(pattern string) []*Node {
	candidates := n.Members()
	if strings.HasPrefix(pattern, "@") && n.tag != "" {
		candidates = n.attributes
	}
	var found []*Node
	for _, member := range candidates {
		if Matches(pattern, member.Name) {
			found = append(found, member)
		}
	}
	return found
}

// step follows the first name of a path. A name may hold dots of its own, so
// the whole path is tried as one name if its first part leads nowhere.
func (n *Node) step(path string) (found []*Node, rest string) {
	name, rest, _ := strings.Cut(path, ".")
	found = n.named(name)
	if len(found) == 0 && rest != "" {
		return n.named(path), ""
	}
	// Elements that share a name are XML's lists.
	next, after, _ := strings.Cut(rest, ".")
	if index, err := strconv.Atoi(next); err == nil && len(found) > 0 && found[0].tag != "" {
		if index < 0 || index >= len(found) {
			return nil, ""
		}
		return found[index : index+1], after
	}
	return found, rest
}

// Find returns the node at a path below n, or nil. A name that is there twice is
// an error, because two readers of the body could take different ones.
func (n *Node) Find(path string) (*Node, error) {
	for rest := path; rest != ""; {
		var found []*Node
		found, rest = n.step(rest)
		if len(found) == 0 {
			return nil, nil
		}
		if len(found) > 1 {
			return nil, fmt.Errorf("has %s more than once", strings.TrimSuffix(strings.TrimSuffix(path, rest), "."))
		}
		n = found[0]
	}
	return n, nil
}

// FindAll returns every node that fits a path, in the body's order. A path that
// starts with "**." may start at any depth.
func (n *Node) FindAll(path string) []*Node {
	if path == "" {
		return []*Node{n}
	}
	if rest, anywhere := strings.CutPrefix(path, "**."); anywhere {
		all := n.FindAll(rest)
		for _, member := range n.Members() {
			all = append(all, member.FindAll(path)...)
		}
		return Outermost(all)
	}
	var all []*Node
	found, rest := n.step(path)
	for _, member := range found {
		all = append(all, member.FindAll(rest)...)
	}
	return all
}

// Outermost puts nodes in the body's order, and drops those inside another.
func Outermost(nodes []*Node) []*Node {
	slices.SortFunc(nodes, func(a, b *Node) int { return a.whole.start - b.whole.start })
	kept := nodes[:0]
	end := 0
	for _, node := range nodes {
		if node.whole.start >= end {
			kept = append(kept, node)
			end = node.whole.end
		}
	}
	return kept
}

// Holds reports whether another node is inside n.
func (n *Node) Holds(other *Node) bool {
	return n.whole.start <= other.whole.start && other.whole.end <= n.whole.end
}

// Fold returns the same text for names that differ only in case.
func Fold(name string) string { return strings.ToLower(strings.ToUpper(name)) }

// Twins returns the nodes along a path that fit it only if case is ignored, as it
// is by the JSON readers of Go and ASP.NET.
func (n *Node) Twins(path string) []*Node {
	if path == "" {
		return nil
	}
	name, _, _ := strings.Cut(path, ".")
	var twins []*Node
	for _, pattern := range slices.Compact([]string{name, path}) {
		folded := Fold(pattern)
		for _, member := range slices.Concat(n.Members(), n.attributes) {
			if !Matches(pattern, member.Name) && Matches(folded, Fold(member.Name)) {
				twins = append(twins, member)
			}
		}
	}
	found, rest := n.step(path)
	for _, member := range found {
		twins = append(twins, member.Twins(rest)...)
	}
	return twins
}
