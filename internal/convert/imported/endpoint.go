package imported

import (
	"maps"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/text/weburl"
)

// BaseURL is the variable that holds the main endpoint.
const BaseURL = "base_url"

// Endpoint returns the start of a URL: its scheme and host, or the variables
// that stand for them.
func Endpoint(address string) string {
	start := 0
	if scheme, _, ok := strings.Cut(address, "://"); ok && !strings.ContainsAny(scheme, "/?") {
		start = len(scheme) + len("://")
	}
	endpoint := address[:start+strings.IndexAny(address[start:]+"/", "/?#")]
	if end := strings.Index(endpoint, "}}"); start == 0 && strings.HasPrefix(endpoint, "{{") && end > 0 {
		return endpoint[:end+len("}}")]
	}
	return endpoint
}

// Rebase makes the commonest endpoint of a file's requests {{base_url}}, unless
// the file or an environment has its own use for that name.
func (d *Draft) Rebase(file *collections.Folder) {
	if (&Draft{Root: file, Environments: d.Environments}).Names()[BaseURL] {
		return
	}
	counts := map[string]int{}
	for _, r := range file.Requests() {
		counts[Endpoint(r.URL)]++
	}
	if delete(counts, ""); len(counts) == 0 {
		return
	}
	main := slices.MaxFunc(slices.Sorted(maps.Keys(counts)), func(a, b string) int { return counts[a] - counts[b] })
	for _, r := range file.Requests() {
		if Endpoint(r.URL) == main {
			r.URL = Ref(BaseURL) + r.URL[len(main):]
		}
	}
	file.Variables = slices.Insert(file.Variables, 0, collections.Variable{Name: BaseURL, Value: main})
	if len(counts) > 1 {
		d.Warn(file.Name, "base_url is %s; requests to other endpoints keep theirs, so --var base_url does not redirect them", main)
	}
}

// Share moves the variables of each file up to the collection, where an
// environment can override them. One that would clash stays on its file's folder.
func (d *Draft) Share() {
	for _, file := range d.Root.Items {
		file.Folder.Variables = slices.DeleteFunc(file.Folder.Variables, func(v collections.Variable) bool {
			shared, defined := Lookup(d.Root.Variables, v.Name)
			if !defined {
				d.Root.Variables = append(d.Root.Variables, v)
			}
			return !defined || shared == v.Value
		})
	}
}

// EscapeURL percent-encodes a value for a path or a query, but not its references.
func EscapeURL(value string) string {
	return Rewrite(value, func(text string) string { return weburl.Escape(text, weburl.Unreserved) }, Ref)
}

// AppendQuery adds parameters that are already encoded to a URL.
func AppendQuery(address string, parameters []string) string {
	switch {
	case len(parameters) == 0:
		return address
	case strings.Contains(address, "?"):
		return address + "&" + strings.Join(parameters, "&")
	}
	return address + "?" + strings.Join(parameters, "&")
}

// RewriteQuery passes each name=value of a URL's query through change, and
// drops those for which it returns "".
func RewriteQuery(address string, change func(parameter string) string) string {
	path, query, found := strings.Cut(address, "?")
	if !found || query == "" {
		return address
	}
	var kept []string
	for parameter := range strings.SplitSeq(query, "&") {
		if changed := change(parameter); changed != "" || parameter == "" {
			kept = append(kept, changed)
		}
	}
	return AppendQuery(path, kept)
}
