package imported

import (
	"maps"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/secret/detect"
	"sigpost/internal/secret/redact"
)

// Secret is the value of a secret variable.
type Secret struct {
	// Environment is empty for a value that serves every environment without its own.
	Environment string
	// Value is empty if the source left it to be filled in.
	Name, Value string
}

// Classify declares secret the variables that look it. A store holds one value
// of a name in each environment, so where folders give a secret different values
// it also gives each its own name.
func (d *Draft) Classify() {
	d.separateSpellings()
	d.liftFromVariables()
	values := d.Values()
	for _, name := range sortedKeys(values) {
		if slices.ContainsFunc(values[name], func(value string) bool { return detect.IsSecretSetting(name, value) }) {
			d.MarkSecret(name)
		}
	}
	for name := range Captured(d.Root) {
		values[name] = append(values[name], "")
	}
	for _, name := range sortedKeys(d.Names()) {
		if detect.IsSecretName(name) && !strings.HasPrefix(name, "$") && (len(values[name]) == 0 || slices.Contains(values[name], "")) {
			d.MarkSecret(name)
		}
	}
	for i := 0; i < len(d.Secrets); i++ { // an alias passes its secrecy on
		for _, value := range values[d.Secrets[i]] {
			if target, ok := OnlyRef(value); ok {
				d.MarkSecret(target)
			}
		}
	}
	// A variable that is only ever built from others holds no secret of its own.
	d.Secrets = slices.DeleteFunc(d.Secrets, func(name string) bool {
		return len(values[name]) > 0 && !slices.ContainsFunc(values[name], isLiteral)
	})
	for _, name := range d.Secrets {
		d.separate(name)
	}
}

func isLiteral(text string) bool {
	_, ok := Literal(text)
	return ok
}

func (d *Draft) separate(name string) {
	var levels []Level
	var targets []string
	renamed := map[*collections.Folder]bool{}
	names := map[string]string{} // by value
	for level := range d.everywhere {
		value, _ := Lookup(level.Variables, name)
		if detect.IsStandIn(value) || !isLiteral(value) {
			continue
		}
		if len(level.Above) == 0 || len(names) == 0 { // the first, or an environment's
			names[value] = name
			continue
		}
		overridden := slices.ContainsFunc(level.Above, func(f *collections.Folder) bool { return renamed[f] })
		if names[value] == "" || names[value] == name && overridden {
			names[value] = d.Fresh(name)
			d.MarkSecret(names[value])
		}
		levels, renamed[level.Folder] = append(levels, level), names[value] != name
		targets = append(targets, names[value])
	}
	for i, level := range slices.Backward(levels) { // inner levels first
		RenameIn(level.Item, name, targets[i])
	}
}

// Secure takes the values of secrets out of the draft, with every copy of them.
// The redactor masks them in any other text.
func (d *Draft) Secure() ([]Secret, *redact.Redactor) {
	var secrets []Secret
	take := func(environment string, list *[]collections.Variable) {
		*list = slices.DeleteFunc(*list, func(v collections.Variable) bool {
			value, literal := Literal(v.Value)
			if !literal || !slices.Contains(d.Secrets, v.Name) {
				return false
			}
			if detect.IsStandIn(value) {
				value = ""
			}
			secrets = append(secrets, Secret{environment, v.Name, value})
			return true
		})
	}
	for i := range d.Environments {
		take(d.Environments[i].Name, &d.Environments[i].Variables)
	}
	for level := range d.Levels() {
		take("", &level.Variables)
	}
	for _, r := range d.Root.Requests() {
		for i, c := range r.Captures {
			r.Captures[i].Secret = c.Secret || slices.Contains(d.Secrets, c.Name)
		}
	}
	s := newSweeper(d, secrets)
	for level := range d.everywhere {
		s.sweep(level)
	}
	return s.secrets, s.redactor
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
