package postman

import (
	"slices"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script"
)

// lostValue is a variable that a script sets in a way that was not converted.
type lostValue struct {
	name, where, source string
}

// lostSettings lists the variables that a test script sets, other than by the
// statements that were taken.
func (r *reader) lostSettings(code *script.Script, source string, taken []string) []lostValue {
	var lost []lostValue
	for call := range code.Calls() {
		name, _, isSetting := code.Setting(call)
		if i := slices.Index(taken, name); isSetting && i >= 0 {
			taken = slices.Delete(taken, i, i+1)
		} else if isSetting {
			lost = append(lost, lostValue{name, r.where, source})
		} else if call.Last().Name == "set" && call[0].Name == "pm" {
			// The name is worked out, so it may be any that the script spells.
			for _, literal := range script.Literals(source, script.JavaScript) {
				lost = append(lost, lostValue{r.Name(literal.Value), r.where, source})
			}
		}
	}
	return lost
}

// lose records a variable that requests after n would have had from it.
func (r *reader) lose(n *node, name, where string) {
	n.lost = append(n.lost, lostValue{name: name, where: where})
}

// holdIfLost holds back a request that would send a saved value in place of one
// that a script set.
func (r *reader) holdIfLost(n *node) {
	request := n.item.Request
	for _, name := range n.variablesSent(r.Values) {
		lost, isLost := r.lost[name]
		if _, own := imported.Lookup(request.Variables, name); !isLost || own {
			continue
		}
		r.HoldBack(request, "{{%s}} is set by %s, in a way that could not be converted", name, lost.where)
		if lost.source != "" {
			r.KeepScript(request, lost.where, lost.source, script.JavaScript)
		}
	}
}

// variablesSent lists what a request refers to, through its inherited auth and
// through other variables too.
func (n *node) variablesSent(values func() map[string][]string) []string {
	request := n.item.Request
	names := imported.Level{Defaults: &request.Defaults, Item: n.item}.Sends()
	auth := request.Auth
	for above := n.parent; above != nil && auth.Type == collections.AuthInherit; above = above.parent {
		auth = above.item.Folder.Auth
	}
	names = append(names, imported.Level{Defaults: &collections.Defaults{Auth: auth}}.Uses()...)
	defined := values()
	for i := 0; i < len(names); i++ {
		for _, value := range defined[names[i]] {
			imported.Rewrite(value, imported.Same, func(name string) string {
				if !slices.Contains(names, name) {
					names = append(names, name)
				}
				return name
			})
		}
	}
	return names
}
