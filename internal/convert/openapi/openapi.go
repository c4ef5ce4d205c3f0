// Package openapi reads OpenAPI 3 and Swagger 2 descriptions, as one example
// request for each operation.
package openapi

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/tree"
	"sigpost/internal/secret/detect"
	"sigpost/internal/text/placeholder"
)

// maxHops bounds a chain of references to references.
const maxHops = 20

type reader struct {
	*imported.Draft
	document *tree.Node
	where    string // of the operation being read
	// prefix starts every URL.
	prefix string
	// budget is how many more bytes of examples may be made up.
	budget int
}

// Is reports whether a document is an API description that [Read] knows.
func Is(document *tree.Node) bool {
	return strings.HasPrefix(document.Text("openapi"), "3") || strings.HasPrefix(document.Text("swagger"), "2")
}

// Read adds the operations to the draft, in a folder that it returns.
func Read(d *imported.Draft, document *tree.Node) *collections.Folder {
	r := reader{Draft: d, document: document, budget: maxExamples}
	folder := imported.AddFolder(d.Root, document.Text("info", "title"))
	r.where = folder.Name
	r.readServers(folder)
	folder.Auth = r.auth(document.Get("security"), nil)
	tags := map[string]*collections.Folder{"": folder}
	for path, item := range document.Get("paths").Entries() {
		r.where = path
		if !strings.HasPrefix(path, "x-") {
			item = r.resolve(item)
			for method, operation := range item.Entries() {
				if !slices.Contains([]string{"get", "put", "post", "delete", "options", "head", "patch", "trace", "query"}, strings.ToLower(method)) {
					continue
				}
				tag := operation.First("tags").Text()
				if tags[tag] == nil {
					tags[tag] = imported.AddFolder(folder, tag)
				}
				r.where = strings.ToUpper(method) + " " + path
				request := r.request(path, item, operation, folder.Auth)
				request.Method = method
				d.AddRequest(tags[tag], request, r.where)
			}
		}
	}
	for name := range document.Get("webhooks").Entries() {
		d.Skip(folder.Name, "the webhook %s, which the API sends and does not receive", name)
	}
	return folder
}

// resolve follows references within the document.
func (r *reader) resolve(node *tree.Node) *tree.Node {
	for range maxHops {
		ref := node.Text("$ref")
		if ref == "" {
			return node
		}
		if node = r.lookup(ref); node == nil {
			r.Skip(r.where, "the reference %s, which is not in this file", ref)
			return nil
		}
	}
	r.Skip(r.where, "a reference that leads back to itself")
	return nil
}

func (r *reader) lookup(ref string) *tree.Node {
	pointer, local := strings.CutPrefix(ref, "#/")
	if !local {
		return nil
	}
	node := r.document
	for key := range strings.SplitSeq(pointer, "/") {
		if decoded, err := url.PathUnescape(key); err == nil {
			key = decoded
		}
		if i, err := strconv.Atoi(key); err == nil && node.Kind() == tree.List && i >= 0 && i < len(node.Items()) {
			node = node.Items()[i]
		} else {
			node = node.Get(strings.NewReplacer("~1", "/", "~0", "~").Replace(key))
		}
	}
	return node
}

type server struct{ address, description string }

func (r *reader) servers(holder *tree.Node) []server {
	var servers []server
	for _, s := range holder.Items("servers") {
		address := s.Text("url")
		for name, variable := range s.Get("variables").Entries() {
			address = strings.ReplaceAll(address, "{"+name+"}", variable.Text("default"))
		}
		if strings.HasPrefix(address, "//") {
			address = "https:" + address
		}
		servers = append(servers, server{strings.TrimSuffix(placeholder.Escape(address), "/"), s.Text("description")})
	}
	if holder.Get("host") != nil || holder.Get("basePath") != nil {
		address := strings.TrimSuffix(holder.Text("basePath"), "/")
		if host, schemes := holder.Text("host"), holder.Texts("schemes"); host != "" && len(schemes) > 0 && !slices.Contains(schemes, "https") {
			address = schemes[0] + "://" + host + address
		} else if host != "" {
			address = "https://" + host + address
		}
		servers = append(servers, server{address: placeholder.Escape(address)})
	}
	return servers
}

// readServers defines base_url: once, or in an environment for each server,
// with those that are not production first.
func (r *reader) readServers(folder *collections.Folder) {
	servers := r.servers(r.document)
	if len(servers) == 0 {
		servers = []server{{}}
	}
	path := strings.TrimPrefix(servers[0].address, imported.Endpoint(servers[0].address))
	if slices.ContainsFunc(servers, func(s server) bool { return s.address != imported.Endpoint(s.address)+path }) {
		path = ""
	}
	name := imported.Unique(imported.BaseURL, "_", r.Defined())
	r.prefix = imported.Ref(name) + path
	if len(servers) == 1 || len(r.Environments) > 0 {
		if base := strings.TrimSuffix(servers[0].address, path); base != "" {
			imported.Define(&folder.Variables, name, base)
		}
		for _, other := range servers[1:] {
			r.Skip(folder.Name, "the server %s", other.address)
		}
		return
	}
	taken := map[string]bool{}
	for _, s := range servers {
		_, host, _ := strings.Cut(imported.Endpoint(s.address), "://")
		words := detect.Words(s.description)
		env := r.Environment(imported.Unique(cmp.Or(strings.Join(words[:min(len(words), 3)], "-"), host, imported.DefaultEnvironment), "-", taken))
		imported.Define(&env.Variables, name, strings.TrimSuffix(s.address, path))
	}
}

// auth converts the first security requirement. Keys beyond the first become
// headers or parameters of the request, if there is one.
func (r *reader) auth(security *tree.Node, request *collections.Request) collections.Auth {
	var first collections.Auth
	for name := range security.First().Entries() {
		auth := r.scheme(name)
		field := collections.Field{Name: auth.Name, Value: auth.Value}
		switch {
		case auth.Type == collections.AuthAPIKey && (first.Type != "" || len(security.First().Keys()) > 1):
			if request != nil && auth.InQuery {
				request.Query = append(request.Query, field)
			} else if request != nil {
				imported.DefaultHeader(request, field.Name, field.Value)
			}
		case first.Type == "":
			first = auth
		}
	}
	return first
}

func (r *reader) scheme(name string) collections.Auth {
	definition := r.resolve(cmp.Or(r.document.Get("components", "securitySchemes", name), r.document.Get("securityDefinitions", name)))
	switch kind := strings.ToLower(cmp.Or(definition.Text("scheme"), definition.Text("type"))); kind {
	case "basic":
		return collections.Auth{Type: collections.AuthBasic, Username: imported.Ref("username"), Password: imported.Ref("password")}
	case "bearer", "oauth2", "openidconnect":
		if auth, ok := oauthOf(definition); ok {
			r.MarkSecret("client_secret")
			return auth
		}
		return collections.Auth{Type: collections.AuthBearer, Token: imported.Ref("access_token")}
	case "apikey":
		key := placeholder.Escape(definition.Text("name"))
		variable := variableFor(key)
		auth := collections.Auth{Type: collections.AuthAPIKey, Name: key, Value: imported.Ref(variable), InQuery: definition.Text("in") == "query"}
		if definition.Text("in") == "cookie" {
			auth.Name, auth.Value = "Cookie", key+"="+auth.Value
		}
		r.MarkSecret(variable)
		return auth
	default:
		r.Skip("security scheme "+name, "the %s authentication", cmp.Or(kind, "undefined"))
		return collections.Auth{}
	}
}
