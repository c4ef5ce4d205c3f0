package codegen

import (
	"embed"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A language's two files have sections, each headed "== name":
//
//	forms     "name = source", where $1 is an argument, @1 one that must bind as
//	          tightly as a call and #1 as tightly as an operator. A leading ~ says
//	          that the result is an operation, and ¶ is a line break.
//	imports   "word = line": the line is needed if the source uses the word
//	reserved  words that cannot be variables
//	frame     the whole program, with «slots»
//	func NAME a helper, written only if something uses it
//
// A line that starts with ?flag or ?!flag counts only with, or without, that flag.
//
//go:embed languages/*.txt
var languageFiles embed.FS

// dialect is a language, and the helpers and imports that are in use so far.
type dialect struct {
	language       string
	binary         bool
	forms, imports map[string]string
	frame          string
	helpers        map[string]string
	helperOrder    []string
	// taken holds the names that a new variable cannot have.
	taken map[string]bool
	used  map[string]bool
}

func loadDialect(language string, flags map[string]bool) *dialect {
	file, _ := languageFiles.ReadFile("languages/" + language + ".txt") // embedded, so they are there
	helpers, _ := languageFiles.ReadFile("languages/" + language + "-helpers.txt")
	d := &dialect{language: language, binary: flags[flagBinary], helpers: map[string]string{}, taken: map[string]bool{}, used: map[string]bool{}}
	for section := range strings.SplitSeq("\n"+selectLines(string(file)+string(helpers), flags), "\n== ") {
		title, body, _ := strings.Cut(section, "\n")
		body = strings.TrimRight(body, "\n")
		switch title {
		case "":
		case "forms":
			d.forms = pairs(body)
			d.forms["indent"] = strings.Trim(d.forms["indent"], "|")
			for _, form := range d.forms {
				d.reserve(form)
			}
		case "imports":
			d.imports = pairs(body)
		case "reserved":
			d.reserve(body)
		case "frame":
			d.frame = body + "\n"
		default:
			name := strings.TrimPrefix(title, "func ")
			d.helpers[name], d.helperOrder, d.taken[name] = body, append(d.helperOrder, name), true
		}
	}
	return d
}

func selectLines(text string, flags map[string]bool) string {
	var b strings.Builder
	for line := range strings.Lines(strings.ReplaceAll(text, "\r\n", "\n")) {
		wanted := true
		for strings.HasPrefix(line, "?") {
			end := strings.IndexAny(line, " \n")
			flag, negated := strings.CutPrefix(line[1:end], "!")
			wanted, line = wanted && flags[flag] != negated, strings.TrimPrefix(line[end:], " ")
		}
		if wanted {
			b.WriteString(line)
		}
	}
	return b.String()
}

func pairs(body string) map[string]string {
	all := map[string]string{}
	for line := range strings.SplitSeq(body, "\n") {
		if name, value, found := strings.Cut(line, " = "); found {
			all[name] = strings.ReplaceAll(value, "¶", "\n")
		}
	}
	return all
}

// wordPattern matches comments and quoted text too, so that they can be skipped.
var wordPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)^\s*(?://|# ).*|"[^"\n]*"|\.{3}|\.?[A-Za-z_]\w*`)
})

// words returns the names that source refers to, leaving out members.
func words(source string) []string {
	return slices.DeleteFunc(wordPattern().FindAllString(source, -1), func(match string) bool {
		return strings.ContainsAny(match[:1], " \t\n/#\".")
	})
}

func (d *dialect) reserve(source string) {
	for _, name := range words(source) {
		d.taken[name] = true
	}
}

// need notes the helpers and imports that source uses. It is given only the
// language's own text, so nothing in a request can bring one in.
func (d *dialect) need(source string) {
	for _, name := range words(source) {
		if !d.used[name] {
			d.used[name] = true
			d.need(d.helpers[name])
		}
	}
}

func (d *dialect) importLines() string {
	lines := map[string]bool{}
	for name, line := range d.imports {
		if d.used[name] {
			lines[line] = true
		}
	}
	return strings.Join(slices.SortedFunc(maps.Keys(lines), func(a, b string) int {
		// Python's "from" lines follow its "import" lines.
		return strings.Compare(strings.Replace(a, "from ", "~", 1), strings.Replace(b, "from ", "~", 1))
	}), "\n")
}

func (d *dialect) helperSource() string {
	var sources []string
	for _, name := range d.helperOrder {
		if d.used[name] {
			sources = append(sources, d.helpers[name])
		}
	}
	return strings.Join(sources, d.forms["gap"])
}

// kind is the type that a value has in the program.
type kind int

const (
	textKind kind = iota
	bytesKind
	boolKind
)

// binding says how loosely an expression holds together.
type binding int

const (
	primary binding = iota
	operation
	negation
	conjunction
	disjunction
	conditional
)

// code is an expression of the program.
type code struct {
	source  string
	kind    kind
	binding binding
}

func word(source string) code { return code{source: source} }

func (c code) as(k kind) code {
	c.kind = k
	return c
}

// within brackets c if it binds more loosely than limit.
func (c code) within(limit binding) code {
	if c.binding > limit {
		c.source, c.binding = "("+c.source+")", primary
	}
	return c
}

func (d *dialect) has(form string) bool { return d.forms[form] != "" }

// form fills in one of the language's forms. One that the language does not
// list is a call of the helper with that name.
func (d *dialect) form(name string, args ...code) code {
	template, listed := d.forms[name]
	if !listed {
		helper := d.spell(name)
		d.need(helper)
		return word(helper + "(" + commas(args).source + ")")
	}
	d.need(template)
	var result code
	if rest, loose := strings.CutPrefix(template, "~"); loose {
		template, result.binding = rest, operation
	}
	var slots []string
	for i, arg := range args {
		n := string(rune('1' + i))
		slots = append(slots, "$"+n, arg.source, "@"+n, arg.within(primary).source, "#"+n, arg.within(operation).source)
	}
	result.source = strings.NewReplacer(slots...).Replace(template)
	return result
}

func commas(list []code) code {
	sources := make([]string, len(list))
	for i, c := range list {
		sources[i] = c.source
	}
	return word(strings.Join(sources, ", "))
}
