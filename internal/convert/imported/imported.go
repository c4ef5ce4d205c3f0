// Package imported holds a collection while it is being imported, with the steps
// that every format shares: naming variables, finding the main endpoint and
// taking secrets out.
package imported

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange/check"
	"sigpost/internal/store/envname"
	"sigpost/internal/text/printable"
)

// DefaultEnvironment is the name of one that the source did not name.
const DefaultEnvironment = "default"

// Draft is a collection that is not on disk yet.
type Draft struct {
	// Root holds one folder for each imported file. Its variables are the
	// collection's.
	Root         *collections.Folder
	Environments []collections.Environment
	// Secrets names the secret variables. Their values stay among the other
	// variables until [Draft.Secure] takes them out.
	Secrets           []string
	Skipped, Warnings []Note
	// Cookies is set if the source kept cookies from one request to the next.
	Cookies bool
	// TLS is for every environment. Its password is a reference.
	TLS collections.TLS

	places    map[*collections.Request]string
	spellings map[string]string // a source's name for a variable, to ours
	spelt     map[string]bool   // the values of spellings
	taken     map[string]bool   // for Fresh
	literals  map[collections.Variable]string
	concealed []collections.Variable
	// keptScripts holds each script without its secrets, by its text.
	keptScripts map[string]string
}

// Note is one line of the report.
type Note struct {
	Where string `json:"where"`
	What  string `json:"what"`
}

// New returns an empty draft.
func New() *Draft {
	return &Draft{
		Root:        &collections.Folder{},
		places:      map[*collections.Request]string{},
		spellings:   map[string]string{},
		spelt:       map[string]bool{},
		literals:    map[collections.Variable]string{},
		keptScripts: map[string]string{},
	}
}

// Skip records something that was not carried over.
func (d *Draft) Skip(where, format string, args ...any) {
	d.Skipped = append(d.Skipped, Note{where, fmt.Sprintf(format, args...)})
}

// Warn records something that was carried over but needs a look.
func (d *Draft) Warn(where, format string, args ...any) {
	d.Warnings = append(d.Warnings, Note{where, fmt.Sprintf(format, args...)})
}

// WarnOfFlow records that something which chose the requests to send is gone.
func (d *Draft) WarnOfFlow(where string) {
	d.Warn(where, "this chose which requests were sent; a run now sends each once, in order, so set skip: true on any that must not go")
}

// Within joins the names that lead to a place in a source file.
func Within(names ...string) string { return strings.Join(names, " > ") }

// AddFolder appends a new folder to parent.
func AddFolder(parent *collections.Folder, name string) *collections.Folder {
	folder := &collections.Folder{Name: cmp.Or(strings.TrimSpace(name), "Untitled")}
	parent.Items = append(parent.Items, collections.Item{Folder: folder})
	return folder
}

// AddRequest appends a request to parent, and remembers where it came from.
func (d *Draft) AddRequest(parent *collections.Folder, r *collections.Request, where string) {
	r.Method = cmp.Or(strings.ToUpper(strings.TrimSpace(r.Method)), "GET")
	r.Name = cmp.Or(strings.TrimSpace(r.Name), r.Method+" request")
	parent.Items = append(parent.Items, collections.Item{Request: r})
	d.places[r] = where
}

// Where returns a request's place in its source file.
func (d *Draft) Where(r *collections.Request) string { return d.places[r] }

// AddCheck adds a check to r if it can be evaluated, and reports whether it can.
func AddCheck(r *collections.Request, c collections.Check) bool {
	if check.Validate(c) != nil {
		return false
	}
	if !slices.Contains(r.Checks, c) {
		r.Checks = append(r.Checks, c)
	}
	return true
}

// AddCapture is like [AddCheck]. It replaces a capture of the same name.
func AddCapture(r *collections.Request, c collections.Capture) bool {
	if check.ValidateCapture(c) != nil {
		return false
	}
	r.Captures = append(slices.DeleteFunc(r.Captures, func(old collections.Capture) bool { return old.Name == c.Name }), c)
	return true
}

// Environment returns the environment with a name, which it adds if need be.
// The pointer is good until the next one is added.
func (d *Draft) Environment(name string) *collections.Environment {
	name = cmp.Or(strings.TrimSpace(printable.Line(name)), DefaultEnvironment)
	at := slices.IndexFunc(d.Environments, func(e collections.Environment) bool { return e.Name == name })
	if at < 0 {
		at = len(d.Environments)
		d.Environments = append(d.Environments, collections.Environment{Name: name, Production: envname.SoundsLive(name)})
	}
	return &d.Environments[at]
}

// Header returns the first enabled header with a name, or nil.
func Header(r *collections.Request, name string) *collections.Field {
	for i, h := range r.Headers {
		if !h.Disabled && strings.EqualFold(h.Name, name) {
			return &r.Headers[i]
		}
	}
	return nil
}

// DefaultHeader adds a header unless the request has it.
func DefaultHeader(r *collections.Request, name, value string) {
	if value != "" && Header(r, name) == nil {
		r.Headers = append(r.Headers, collections.Field{Name: name, Value: value})
	}
}

// Level is the settings of a folder or a request.
type Level struct {
	*collections.Defaults
	// Item is the folder or request itself.
	collections.Item
	// Above holds the enclosing folders, outermost first.
	Above []*collections.Folder
}

// Levels yields an item and everything below it, parents first.
func Levels(item collections.Item) iter.Seq[Level] {
	return func(yield func(Level) bool) { descend(item, nil, yield) }
}

func descend(item collections.Item, above []*collections.Folder, yield func(Level) bool) bool {
	if item.Request != nil {
		return yield(Level{&item.Request.Defaults, item, above})
	}
	if !yield(Level{&item.Folder.Defaults, item, above}) {
		return false
	}
	above = append(slices.Clip(above), item.Folder)
	for _, child := range item.Folder.Items {
		if !descend(child, above, yield) {
			return false
		}
	}
	return true
}

// Levels yields every level of the draft.
func (d *Draft) Levels() iter.Seq[Level] { return Levels(collections.Item{Folder: d.Root}) }

// texts returns every text of a level that may refer to variables.
func (l Level) texts() []*string { return l.textsWhere(func(collections.Field) bool { return true }) }

func (l Level) textsWhere(include func(collections.Field) bool) []*string {
	texts := []*string{&l.Auth.Username, &l.Auth.Password, &l.Auth.Token, &l.Auth.Name, &l.Auth.Value}
	oauth := &l.Auth.OAuth
	texts = append(texts, &oauth.TokenURL, &oauth.ClientID, &oauth.ClientSecret, &oauth.Scope, &oauth.Audience, &oauth.Resource)
	texts = append(texts, &oauth.RefreshToken, &oauth.AuthURL, &oauth.RedirectURL)
	for _, list := range [][]collections.Variable{l.Variables, l.Signing.Options} {
		for i := range list {
			texts = append(texts, &list[i].Value)
		}
	}
	lists := [][]collections.Field{l.Headers}
	if r := l.Request; r != nil {
		texts = append(texts, &r.URL, &r.Body.Text)
		lists = append(lists, r.Query, r.Body.Form)
		for i := range r.Body.Multipart {
			texts = append(texts, &r.Body.Multipart[i].Name, &r.Body.Multipart[i].Value)
		}
		for i := range r.Checks {
			texts = append(texts, &r.Checks[i].Path, &r.Checks[i].Want)
		}
		for i := range r.Captures {
			texts = append(texts, &r.Captures[i].Path)
		}
	}
	for _, list := range lists {
		for i, field := range list {
			if include(field) {
				texts = append(texts, &list[i].Name, &list[i].Value)
			}
		}
	}
	return texts
}

// everywhere yields the levels, and a stand-in for each environment. A change
// to a stand-in's variables is kept.
func (d *Draft) everywhere(yield func(Level) bool) {
	for i := range d.Environments {
		settings := collections.Defaults{Variables: d.Environments[i].Variables}
		more := yield(Level{Defaults: &settings})
		if d.Environments[i].Variables = settings.Variables; !more {
			return
		}
	}
	d.Levels()(yield)
}
