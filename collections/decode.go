package collections

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"path"
	"strconv"
	"strings"

	"sigpost/internal/store/filenames"
	"sigpost/internal/store/yamldoc"
)

const formatVersion = 1

// The keys of each mapping. The schemas in docs/schemas list the same ones.
var (
	manifestKeys    = []string{"version", "id", "name", "signing", "auth", "secrets", "variables", "headers", "cookies", "environments"}
	environmentKeys = []string{"production", "variables", "proxy", "tls"}
	tlsKeys         = []string{"ca", "cert", "key", "pkcs12", "password", "insecure", "legacy", "max_version"}
	folderKeys      = []string{"name", "order", "signing", "auth", "variables", "headers"}
	signingKeys     = []string{"scheme", "options", "with"}
	fieldKeys       = []string{"name", "value", "disabled"}
	partKeys        = []string{"name", "value", "file", "filename", "as_text", "content_type", "disabled"}
	requestKeys     = []string{
		"name", "description", "order", "skip", "method", "url", "query", "headers", "signing", "auth", "variables",
		"body", "form", "multipart", "body_file", "strip_line_breaks", "follow_redirects", "delay", "capture", "expect", "held_back", "original_script",
	}
)

func revisionOf(data []byte) Revision {
	sum := sha256.Sum256(data)
	return Revision(hex.EncodeToString(sum[:16]))
}

// isNewer looks only at the version, since a later format may have any other keys.
func isNewer(manifest yamldoc.Value) bool {
	for _, entry := range manifest.Entries() {
		if entry.Key == "version" {
			version, err := strconv.ParseFloat(entry.Text(), 64)
			return err == nil && version > formatVersion
		}
	}
	return false
}

func decodeManifest(data []byte) (Manifest, error) {
	top, err := parse(data)
	if err != nil {
		return Manifest{}, err
	}
	if isNewer(top.Value) {
		return Manifest{}, ErrNewerVersion
	}
	file := top.Object(manifestKeys...)
	if version := file.Get("version"); version.Present() && version.Text() != "1" && version.Text() != "1.0" {
		version.Fail("version must be %d, not %q", formatVersion, version.Text())
	}
	m := Manifest{
		ID:       file.Get("id").Text(),
		Name:     file.Get("name").Text(),
		Defaults: decodeDefaults(file),
		Revision: revisionOf(data),
		Cookies:  file.Get("cookies").Bool(),
	}
	if secrets := file.Get("secrets"); secrets.IsMap() {
		secrets.Fail("secrets is a list of names; store their values with `sigpost secret set`")
	} else {
		m.Secrets = secrets.Texts()
	}
	for _, entry := range file.Get("environments").Entries() {
		m.Environments = append(m.Environments, decodeEnvironment(entry))
	}
	return m, file.Err()
}

func decodeEnvironment(entry yamldoc.Entry) Environment {
	if entry.Key == "" {
		entry.Fail("an environment needs a name")
	}
	env := entry.Object(environmentKeys...)
	tls := env.Get("tls").Object(tlsKeys...)
	return Environment{
		Name:       entry.Key,
		Production: env.Get("production").Bool(),
		Variables:  decodeVariables(env.Get("variables")),
		Proxy:      env.Get("proxy").Text(),
		TLS: TLS{
			CA:         tls.Get("ca").Text(),
			Cert:       tls.Get("cert").Text(),
			Key:        tls.Get("key").Text(),
			PKCS12:     tls.Get("pkcs12").Text(),
			Password:   tls.Get("password").Text(),
			Insecure:   tls.Get("insecure").Bool(),
			Legacy:     tls.Get("legacy").Bool(),
			MaxVersion: tls.Get("max_version").OneOf("1.2", "1.3"),
		},
	}
}

func decodeFolder(dir string, data []byte) (*Folder, error) {
	top, err := parse(data)
	if err != nil {
		return nil, err
	}
	file := top.Object(folderKeys...)
	return &Folder{
		Path:     dir,
		Name:     cmp.Or(file.Get("name").Text(), path.Base(dir)),
		Order:    file.Get("order").Int(),
		Defaults: decodeDefaults(file),
		Revision: revisionOf(data),
	}, file.Err()
}

func decodeRequest(name string, data []byte) (*Request, error) {
	top, err := parse(data)
	if err != nil {
		return nil, err
	}
	defer top.Release()
	file := top.Object(requestKeys...)
	return &Request{
		Path:            name,
		Name:            cmp.Or(file.Get("name").Text(), filenames.Stem(name)),
		Description:     file.Get("description").Text(),
		Order:           file.Get("order").Int(),
		Method:          normalMethod(file.Get("method").Text()),
		URL:             file.Get("url").Text(),
		Query:           decodeFields(file.Get("query")),
		Defaults:        decodeDefaults(file),
		Body:            decodeBody(file),
		Captures:        decodeCaptures(file.Get("capture")),
		Checks:          decodeChecks(file.Get("expect")),
		FollowRedirects: file.Get("follow_redirects").Bool(),
		Delay:           file.Get("delay").Duration(),
		Skip:            file.Get("skip").Bool(),
		HeldBack:        file.Get("held_back").Text(),
		OriginalScript:  file.Get("original_script").Text(),
		Revision:        revisionOf(data),
	}, file.Err()
}

func normalMethod(method string) string {
	if hasVariable(method) { // a variable's name keeps its case
		return method
	}
	return cmp.Or(strings.ToUpper(strings.TrimSpace(method)), "GET")
}

func decodeDefaults(file yamldoc.Object) Defaults {
	return Defaults{
		Variables: decodeVariables(file.Get("variables")),
		Headers:   decodeFields(file.Get("headers")),
		Signing:   decodeSigning(file.Get("signing")),
		Auth:      decodeAuth(file.Get("auth")),
	}
}

func decodeVariables(v yamldoc.Value) []Variable {
	var variables []Variable
	for _, entry := range v.Entries() {
		variables = append(variables, Variable{entry.Key, entry.Text()})
	}
	return variables
}

func decodeFields(v yamldoc.Value) []Field {
	var fields []Field
	if v.IsMap() {
		for _, entry := range v.Entries() {
			fields = append(fields, Field{Name: entry.Key, Value: entry.Text()})
		}
		return fields
	}
	for _, item := range v.List() {
		row := item.Object(fieldKeys...)
		fields = append(fields, Field{row.Need("name").Text(), row.Get("value").Text(), row.Get("disabled").Bool()})
	}
	return fields
}

func decodeSigning(v yamldoc.Value) Signing {
	if !v.IsMap() {
		return Signing{Scheme: v.Text()}
	}
	signing := v.Object(signingKeys...)
	return Signing{
		Scheme:  signing.Get("scheme").Text(),
		Options: decodeVariables(signing.Get("options")),
		With:    decodeVariables(signing.Get("with")),
	}
}

func decodeBody(file yamldoc.Object) Body {
	strip := file.Get("strip_line_breaks").Bool()
	switch key, v := oneKey(file, "body", "form", "multipart", "body_file"); key {
	case "form":
		return Body{Kind: BodyForm, Form: decodeFields(v)}
	case "multipart":
		return Body{Kind: BodyMultipart, Multipart: decodeParts(v)}
	case "body_file":
		return Body{Kind: BodyFile, File: v.Text(), StripLineBreaks: strip}
	default:
		if v.IsMap() || v.IsList() {
			v.Fail("body must be text, since its exact bytes are signed; put it in single quotes, or under `body: |-`")
		}
		return Body{Text: v.Text()}
	}
}

func decodeParts(v yamldoc.Value) []Part {
	var parts []Part
	for _, item := range v.List() {
		row := item.Object(partKeys...)
		parts = append(parts, Part{
			Name:        row.Need("name").Text(),
			Value:       row.Get("value").Text(),
			File:        row.Get("file").Text(),
			FileName:    row.Get("filename").Text(),
			AsText:      row.Get("as_text").Bool(),
			ContentType: row.Get("content_type").Text(),
			Disabled:    row.Get("disabled").Bool(),
		})
	}
	return parts
}

// oneKey returns whichever of keys has a value. With none, the key is empty
// and the value absent.
func oneKey(object yamldoc.Object, keys ...string) (string, yamldoc.Value) {
	found, value := "", object.Get(keys[0])
	for _, key := range keys {
		v := object.Get(key)
		if !v.Present() {
			continue
		}
		if found != "" {
			v.Fail("%q and %q cannot be used together; keep one", found, key)
		}
		found, value = key, v
	}
	return found, value
}
