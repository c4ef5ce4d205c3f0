package imported

import (
	"cmp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode/utf8"

	"sigpost/collections"
	"sigpost/internal/text/placeholder"
	"sigpost/keyring"
)

const maxName = 100

// Ref returns a reference to a variable.
func Ref(name string) string { return "{{" + name + "}}" }

// OnlyRef returns the variable that is all of text, if there is one.
func OnlyRef(text string) (string, bool) {
	for ref := range placeholder.All(text) {
		return ref.Name, ref.Start == 0 && ref.End == len(text) && !strings.HasPrefix(ref.Name, "$")
	}
	return "", false
}

// Literal returns what text expands to, if it refers to no variable.
func Literal(text string) (string, bool) {
	for ref := range placeholder.All(text) {
		if ref.Name != placeholder.LiteralBraces {
			return "", false
		}
	}
	return strings.ReplaceAll(text, Ref(placeholder.LiteralBraces), "{{"), true
}

// Rewrite passes the references in text through ref, and the rest through plain.
func Rewrite(text string, plain, ref func(string) string) string {
	var b strings.Builder
	from := 0
	for found := range placeholder.All(text) {
		b.WriteString(plain(text[from:found.Start]) + ref(found.Name))
		from = found.End
	}
	return b.String() + plain(text[from:])
}

// Same returns its argument, for [Rewrite].
func Same(text string) string { return text }

// Spell turns any text into a variable's name.
func Spell(text string) string {
	parts := strings.FieldsFunc(text, func(r rune) bool { return !placeholder.IsName(string(r)) })
	name := strings.Join(parts, "_")
	return cmp.Or(strings.ToValidUTF8(name[:min(len(name), maxName)], ""), "value")
}

// Name returns our name for a source's variable. Different ones stay apart.
func (d *Draft) Name(source string) string {
	if name, ok := d.spellings[source]; ok {
		return name
	}
	name := Unique(Spell(source), "_", d.spelt)
	d.spellings[source] = name
	return name
}

// IsSpelt reports whether a name is already ours for some source's variable.
func (d *Draft) IsSpelt(name string) bool { return d.spelt[name] }

// Unique returns name, with a number if it is taken, and marks it as taken.
func Unique(name, separator string, taken map[string]bool) string {
	numbered := func(n int) string {
		if n == 0 {
			return name
		}
		return name + separator + strconv.Itoa(n+1)
	}
	// Numbers are taken from the bottom up, so a search by halves finds the first free one.
	free := 0
	for taken[numbered(free)] {
		free = 2*free + 1
	}
	unique := numbered(sort.Search(free, func(n int) bool { return !taken[numbered(n)] }))
	taken[unique] = true
	return unique
}

// Fresh returns a name that no variable has, in any spelling that SIGPOST_VAR_ takes
// for the same. Call it only once every file is read.
func (d *Draft) Fresh(name string) string {
	if d.taken == nil {
		d.taken = map[string]bool{}
		for other := range d.Names() {
			d.taken[keyring.EnvName(other)] = true
		}
	}
	name = Spell(name)
	inProcess := keyring.EnvName(name)
	return name + strings.TrimPrefix(Unique(inProcess, "_", d.taken), inProcess)
}

// separateSpellings renames variables that differ only by case or punctuation, since
// one SIGPOST_VAR_ name would set them all. The one in lower case keeps its name.
func (d *Draft) separateSpellings() {
	first := map[string]string{}
	renames := map[string]string{}
	for _, name := range slices.Backward(sortedKeys(d.Names())) {
		inProcess := keyring.EnvName(name)
		switch {
		case strings.HasPrefix(name, "$") || !isASCII(name):
		case first[inProcess] == "":
			first[inProcess] = name
		default:
			renames[name] = d.Fresh(name)
			d.Warn("variables", "%s is now %s, since %s would set both it and %s", name, renames[name], inProcess, first[inProcess])
		}
	}
	d.Rename(renames)
}

func isASCII(text string) bool { return utf8.RuneCountInString(text) == len(text) }

// Hold returns a collection variable, named after hint, that holds text.
func (d *Draft) Hold(hint, text string) string {
	key := collections.Variable{Name: hint, Value: text}
	if d.literals[key] == "" {
		d.literals[key] = d.Fresh(hint)
		d.Root.Variables = append(d.Root.Variables, collections.Variable{Name: d.literals[key], Value: text})
	}
	return d.literals[key]
}

// Lookup returns a variable's value in a list.
func Lookup(list []collections.Variable, name string) (string, bool) {
	if at := slices.IndexFunc(list, func(v collections.Variable) bool { return v.Name == name }); at >= 0 {
		return list[at].Value, true
	}
	return "", false
}

// Define sets a variable in a list.
func Define(list *[]collections.Variable, name, value string) {
	if at := slices.IndexFunc(*list, func(v collections.Variable) bool { return v.Name == name }); at >= 0 {
		(*list)[at].Value = value
		return
	}
	*list = append(*list, collections.Variable{Name: name, Value: value})
}

// Undefine removes every definition of the variables that unwanted selects.
func (d *Draft) Undefine(unwanted func(collections.Variable) bool) {
	for level := range d.everywhere {
		level.Variables = slices.DeleteFunc(level.Variables, unwanted)
	}
}

// Values returns every value that each variable is given, at any level.
func (d *Draft) Values() map[string][]string {
	values := map[string][]string{}
	for level := range d.everywhere {
		for _, v := range level.Variables {
			values[v.Name] = append(values[v.Name], v.Value)
		}
	}
	return values
}

// Uses returns the variables that the level itself refers to.
func (l Level) Uses() []string { return l.refsIn(l.texts()) }

// Sends is like [Level.Uses], but passes over disabled rows.
func (l Level) Sends() []string {
	return l.refsIn(l.textsWhere(func(f collections.Field) bool { return !f.Disabled }))
}

func (l Level) refsIn(texts []*string) []string {
	var names []string
	for _, text := range texts {
		for ref := range placeholder.All(*text) {
			names = append(names, ref.Name)
		}
	}
	for _, input := range l.Signing.With {
		names = append(names, input.Value)
	}
	return names
}

// Used returns the variables that something refers to.
func (d *Draft) Used() map[string]bool {
	used := map[string]bool{}
	for level := range d.everywhere {
		for _, name := range level.Uses() {
			used[name] = true
		}
	}
	return used
}

// Needed is like [Draft.Used], but passes over disabled rows.
func (d *Draft) Needed() map[string]bool {
	needed := map[string]bool{}
	if password, isRef := OnlyRef(d.TLS.Password); isRef {
		needed[password] = true
	}
	for level := range d.everywhere {
		for _, name := range level.Sends() {
			needed[name] = true
		}
	}
	return needed
}

// Captured returns the variables that the requests in a folder capture.
func Captured(folder *collections.Folder) map[string]bool {
	captured := map[string]bool{}
	for _, r := range folder.Requests() {
		for _, c := range r.Captures {
			captured[c.Name] = true
		}
	}
	return captured
}

// Defined returns the variables that have a value, are captured or are secret.
func (d *Draft) Defined() map[string]bool {
	defined := Captured(d.Root)
	for name := range d.Values() {
		defined[name] = true
	}
	for _, name := range d.Secrets {
		defined[name] = true
	}
	return defined
}

// Names returns the variables that are defined or used.
func (d *Draft) Names() map[string]bool {
	names := d.Used()
	for name := range d.Defined() {
		names[name] = true
	}
	return names
}

// Rename changes variables' names throughout the draft.
func (d *Draft) Rename(renames map[string]string) {
	for level := range d.everywhere {
		level.rename(renames)
	}
	for i, name := range d.Secrets {
		d.Secrets[i] = cmp.Or(renames[name], name)
	}
	if password, isRef := OnlyRef(d.TLS.Password); isRef {
		d.TLS.Password = Ref(cmp.Or(renames[password], password))
	}
	d.taken = nil
	for key, name := range d.literals {
		d.literals[key] = cmp.Or(renames[name], name)
	}
}

// RenameIn changes a variable's name in and below an item.
func RenameIn(item collections.Item, old, name string) {
	for level := range Levels(item) {
		level.rename(map[string]string{old: name})
	}
}

func (l Level) rename(renames map[string]string) {
	renamed := func(name string) string { return cmp.Or(renames[name], name) }
	for _, text := range l.texts() {
		*text = Rewrite(*text, Same, func(name string) string { return Ref(renamed(name)) })
	}
	for i, v := range l.Variables {
		l.Variables[i].Name = renamed(v.Name)
	}
	for i, input := range l.Signing.With {
		l.Signing.With[i].Value = renamed(input.Value)
	}
	if l.Request != nil {
		for i, c := range l.Request.Captures {
			l.Request.Captures[i].Name = renamed(c.Name)
		}
	}
}
