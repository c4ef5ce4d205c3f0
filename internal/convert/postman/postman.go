// Package postman reads Postman's collections (v2.0 and v2.1) and environments,
// and writes a collection as them.
package postman

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/recognise"
	"sigpost/internal/convert/script"
	"sigpost/internal/convert/tree"
	"sigpost/internal/exchange/dynamic"
	"sigpost/internal/secret/detect"
)

var reference = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\{\{([^{}"\r\n]{1,150})\}\}`) })

type reader struct {
	*imported.Draft
	signers *recognise.Signers
	where   string // of what is being read
	// carried holds what scripts have set so far in a run.
	carried map[string]carriedValue
	// lost holds the variables that scripts so far set in ways that were left out.
	lost map[string]lostValue
	watching
}

// node is a folder or a request, beside its source.
type node struct {
	source   *tree.Node
	where    string
	item     collections.Item
	parent   *node
	children []*node
	// accounted holds the scripts that have become settings.
	accounted []*tree.Node
	// lost is what later requests cannot have from those scripts.
	lost []lostValue
}

// Postman's API wraps a document in an object with one key.
func unwrap(document *tree.Node) *tree.Node {
	return cmp.Or(document.Get("collection"), document.Get("environment"), document)
}

// IsCollection reports whether a document is a collection in format 2.
func IsCollection(document *tree.Node) bool {
	document = unwrap(document)
	return document.Get("item").Kind() == tree.List &&
		(document.Get("info") != nil || document.First("item").Get("request") != nil || document.First("item").Get("item") != nil)
}

// IsEnvironment reports whether a document is an environment, or the globals.
func IsEnvironment(document *tree.Node) bool {
	document = unwrap(document)
	return document.Get("values").Kind() == tree.List &&
		(document.Get("_postman_variable_scope") != nil || document.First("values").Get("key") != nil)
}

// ReadEnvironment adds an environment to the draft. Globals serve every environment.
func ReadEnvironment(d *imported.Draft, signers *recognise.Signers, document *tree.Node) {
	document = unwrap(document)
	r := reader{Draft: d, signers: signers, where: "environment " + document.Text("name")}
	variables := r.variables(document.Items("values"))
	if document.Text("_postman_variable_scope") == "globals" {
		for _, v := range variables {
			imported.Define(&d.Root.Variables, v.Name, v.Value)
		}
		return
	}
	taken := map[string]bool{}
	for _, env := range d.Environments {
		taken[env.Name] = true
	}
	env := d.Environment(imported.Unique(cmp.Or(document.Text("name"), imported.DefaultEnvironment), " ", taken))
	env.Variables, env.Production = variables, env.Production || document.Is(extensionKey, "production")
}

// ReadCollection adds a collection to the draft, as one folder.
func ReadCollection(d *imported.Draft, signers *recognise.Signers, document *tree.Node) {
	document = unwrap(document)
	r := reader{Draft: d, signers: signers, carried: map[string]carriedValue{}, lost: map[string]lostValue{}}
	folder := imported.AddFolder(d.Root, cmp.Or(document.Text("info", "name"), document.Text("name")))
	root := r.readFolder(document, folder, "", inheritance{}.into(document))
	root.where = folder.Name
	r.addProtocols(folder)
	r.jobs = map[*collections.Request]recognise.Scripted{}
	r.settled = map[*collections.Request]bool{}
	d.Cookies = d.Cookies || !document.Is("protocolProfileBehavior", "disableCookies")
	r.restore(root)
	r.adoptTokenScripts(root)
	r.watchScripts(root, nil)
	r.watchTokens(root)
	r.readScripts(root, nil)
}

// inheritance is what an item takes from the folders above it.
type inheritance struct {
	keepBody, disabled bool
	auth               *tree.Node
}

func (above inheritance) into(item *tree.Node) inheritance {
	above.keepBody = above.keepBody || item.Is("protocolProfileBehavior", "disableBodyPruning")
	above.disabled = above.disabled || isDisabled(item)
	if auth := cmp.Or(item.Get("request", "auth"), item.Get("auth")); auth.Text("type") != "" && auth.Text("type") != "inherit" {
		above.auth = auth
	}
	return above
}

// addProtocols does as Postman does for a URL whose leading variable is a bare host.
func (r *reader) addProtocols(folder *collections.Folder) {
	values := r.Values()
	isNoHost := func(value string) bool {
		return detect.IsStandIn(value) || strings.Contains(value, "://") || strings.Contains(value, "{{")
	}
	for _, request := range folder.Requests() {
		name, isRef := imported.OnlyRef(imported.Endpoint(request.URL))
		if isRef && len(values[name]) > 0 && !slices.ContainsFunc(values[name], isNoHost) {
			request.URL = "http://" + request.URL
		}
	}
}

func (r *reader) readFolder(source *tree.Node, folder *collections.Folder, where string, above inheritance) *node {
	r.where = cmp.Or(where, folder.Name)
	folder.Variables, folder.Auth = r.variables(cmp.Or(source.Get("variable"), source.Get("variables")).Items()), r.auth(source.Get("auth"))
	n := &node{source: source, where: where, item: collections.Item{Folder: folder}}
	for _, child := range source.Items("item") {
		name := child.Text("name")
		r.where = strings.TrimPrefix(imported.Within(where, name), imported.Within("", ""))
		inherited := above.into(child)
		if child.Get("request") == nil {
			n.children = append(n.children, r.readFolder(child, imported.AddFolder(folder, name), r.where, inherited))
			continue
		}
		request := r.request(child, inherited)
		r.AddRequest(folder, request, r.where)
		n.children = append(n.children, &node{source: child, where: r.where, item: collections.Item{Request: request}})
	}
	for _, child := range n.children {
		child.parent = n
	}
	return n
}

func (r *reader) variables(list []*tree.Node) []collections.Variable {
	var variables []collections.Variable
	for _, v := range list {
		key := cmp.Or(v.Text("key"), v.Text("id"))
		if key == "" {
			continue
		}
		if code := v.Text("value"); isCode(code) {
			r.signers.Code[r.Name(key)] = code
			r.signers.Inspect(script.Parse(code, script.JavaScript, r))
			r.Skip(r.where, "the variable %s, which holds a script", key)
			continue
		}
		value := r.Expand(valueText(v.Get("value")))
		if isDisabled(v) {
			r.Conceal(key, value)
			r.Skip(r.where, "the disabled variable %s", key)
			continue
		}
		if strings.EqualFold(strings.TrimSpace(v.Text("type")), "secret") || v.Is("secret") {
			r.MarkSecret(r.Name(key))
		}
		imported.Define(&variables, r.Name(key), value)
	}
	return variables
}

// isCode reports whether a variable holds a script or a library, for eval.
func isCode(value string) bool {
	marks := []string{"CryptoJS.", "createHmac(", "require(", "pm.request.", "KJUR", "function(", "function ("}
	return slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(value, mark) })
}

func isDisabled(n *tree.Node) bool { return n.Is("disabled") || n.Text("enabled") == "false" }

func valueText(value *tree.Node) string {
	if value.Kind() == tree.List || value.Kind() == tree.Map {
		return value.JSON()
	}
	return value.Text()
}

// Variable implements [script.Host]. Postman's scopes share their names.
func (r *reader) Variable(_ script.Chain, name string) string { return r.Name(name) }

// Expand rewrites Postman's references, whose names may hold anything.
func (r *reader) Expand(text string) string {
	return reference().ReplaceAllStringFunc(text, func(match string) string {
		name := match[2 : len(match)-2]
		if _, isOurs := dynamic.Parse(name); isOurs {
			return match
		}
		ours := r.Name(name)
		if strings.HasPrefix(name, "vault:") {
			r.MarkSecret(ours)
		}
		if sample := sampleFor(name); sample != "" {
			imported.Define(&r.Root.Variables, ours, sample)
			r.Warn("variables", "%s is now the variable %s, whose value is %s", name, ours, sample)
		} else if strings.HasPrefix(name, "$") {
			r.Skip(r.where, "the dynamic variable %s; give the variable %s a value", name, ours)
		}
		return imported.Ref(ours)
	})
}

// sampleFor returns a value for one of Postman's made-up names and addresses.
// Those that a server may want to be unique still are.
func sampleFor(name string) string {
	return map[string]string{
		"$randomFirstName": "Alex", "$randomLastName": "Taylor", "$randomFullName": "Alex Taylor",
		"$randomUserName": "user{{$randomHex}}", "$randomEmail": "{{$randomHex}}@example.com",
		"$randomExampleEmail": "{{$randomHex}}@example.com", "$randomPhoneNumber": "202-555-0142",
		"$randomStreetAddress": "1 Main Street", "$randomCity": "Springfield", "$randomCompanyName": "Example Ltd",
		"$randomUrl": "https://example.com", "$randomIP": "192.0.2.1",
	}[name]
}
