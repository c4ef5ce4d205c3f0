package collections

import (
	"cmp"
	"strconv"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/store/yamledit"
)

// object builds a mapping, leaving out the keys whose values are empty.
type object struct{ *yaml.Node }

func newObject() object { return object{&yaml.Node{Kind: yaml.MappingNode}} }

// newRow returns a mapping that is written on one line.
func newRow() object { return object{&yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}} }

func newList() *yaml.Node { return &yaml.Node{Kind: yaml.SequenceNode} }

// always writes the key even if its value is empty.
func (o object) always(key string, value *yaml.Node) {
	name := yamledit.Text(key)
	if name.Style == yaml.LiteralStyle {
		name.Style = yaml.DoubleQuotedStyle
	}
	o.Content = append(o.Content, name, value)
}

func (o object) put(key string, value *yaml.Node) {
	if value.Value != "" || len(value.Content) > 0 {
		o.always(key, value)
	}
}

func (o object) text(key, value string) { o.put(key, yamledit.Text(value)) }

func (o object) flag(key string, value bool) {
	if value {
		o.always(key, yamledit.Bare("true"))
	}
}

func (o object) number(key string, value int) {
	if value != 0 {
		o.always(key, yamledit.Bare(strconv.Itoa(value)))
	}
}

// spelling says which of two equal forms a file uses, so that a save keeps to it.
type spelling struct {
	// fieldMaps holds the keys whose rows are written as name: value.
	fieldMaps  map[string]bool
	bareScheme bool
}

func spellingOf(data []byte) spelling {
	s := spelling{fieldMaps: map[string]bool{}}
	if top, err := parse(data); err == nil {
		for _, entry := range top.Entries() {
			s.fieldMaps[entry.Key] = entry.IsMap()
			s.bareScheme = s.bareScheme || entry.Key == "signing" && entry.Present() && !entry.IsMap()
		}
	}
	return s
}

func (s spelling) manifest(m *Manifest) *yaml.Node {
	file := newObject()
	file.number("version", formatVersion)
	file.text("id", m.ID)
	file.text("name", m.Name)
	s.credentials(file, m.Defaults)
	secrets := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for _, name := range m.Secrets {
		secrets.Content = append(secrets.Content, yamledit.Text(name))
	}
	file.put("secrets", secrets)
	file.put("variables", encodeVariables(m.Variables))
	file.put("headers", s.fields("headers", m.Headers))
	file.flag("cookies", m.Cookies)
	environments := newObject()
	for _, env := range m.Environments {
		environments.always(env.Name, encodeEnvironment(env))
	}
	file.put("environments", environments.Node)
	return file.Node
}

func encodeEnvironment(env Environment) *yaml.Node {
	tls := newObject()
	tls.text("ca", env.TLS.CA)
	tls.text("cert", env.TLS.Cert)
	tls.text("key", env.TLS.Key)
	tls.text("pkcs12", env.TLS.PKCS12)
	tls.text("password", env.TLS.Password)
	tls.flag("insecure", env.TLS.Insecure)
	tls.flag("legacy", env.TLS.Legacy)
	tls.text("max_version", env.TLS.MaxVersion)
	o := newObject()
	o.flag("production", env.Production)
	o.put("variables", encodeVariables(env.Variables))
	o.text("proxy", env.Proxy)
	o.put("tls", tls.Node)
	return o.Node
}

func (s spelling) folder(f *Folder) *yaml.Node {
	file := newObject()
	file.text("name", f.Name)
	file.number("order", f.Order)
	s.credentials(file, f.Defaults)
	file.put("variables", encodeVariables(f.Variables))
	file.put("headers", s.fields("headers", f.Headers))
	return file.Node
}

func (s spelling) request(r *Request) *yaml.Node {
	file := newObject()
	file.text("name", r.Name)
	file.text("description", r.Description)
	file.number("order", r.Order)
	file.flag("skip", r.Skip)
	file.text("held_back", r.HeldBack)
	file.text("method", r.Method)
	file.always("url", yamledit.Text(r.URL))
	file.put("query", s.fields("query", r.Query))
	file.put("headers", s.fields("headers", r.Headers))
	s.credentials(file, r.Defaults)
	file.put("variables", encodeVariables(r.Variables))
	switch r.Body.Kind {
	case BodyForm:
		file.always("form", s.fields("form", r.Body.Form))
	case BodyMultipart:
		file.always("multipart", encodeParts(r.Body.Multipart))
	case BodyFile:
		file.always("body_file", yamledit.Text(r.Body.File))
		file.flag("strip_line_breaks", r.Body.StripLineBreaks)
	default:
		file.text("body", r.Body.Text)
	}
	file.flag("follow_redirects", r.FollowRedirects)
	if r.Delay != 0 {
		file.text("delay", r.Delay.String())
	}
	file.put("capture", encodeCaptures(r.Captures))
	checks := newList()
	for _, check := range r.Checks {
		checks.Content = append(checks.Content, encodeCheck(check))
	}
	file.put("expect", checks)
	file.text("original_script", r.OriginalScript)
	return file.Node
}

func (s spelling) credentials(file object, d Defaults) {
	signing := newObject()
	signing.text("scheme", d.Signing.Scheme)
	signing.put("options", encodeVariables(d.Signing.Options))
	signing.put("with", encodeVariables(d.Signing.With))
	if s.bareScheme && len(d.Signing.Options)+len(d.Signing.With) == 0 {
		file.text("signing", d.Signing.Scheme)
	} else {
		file.put("signing", signing.Node)
	}
	file.put("auth", encodeAuth(d.Auth.selected()))
}

func encodeVariables(variables []Variable) *yaml.Node {
	o := newObject()
	for _, variable := range variables {
		o.always(variable.Name, yamledit.Text(variable.Value))
	}
	return o.Node
}

func (s spelling) fields(key string, fields []Field) *yaml.Node {
	list, short := newList(), newObject()
	seen, fitsShort := map[string]bool{}, s.fieldMaps[key]
	for _, field := range fields {
		row := newRow()
		row.always("name", yamledit.Text(field.Name))
		row.always("value", yamledit.Text(field.Value))
		row.flag("disabled", field.Disabled)
		list.Content = append(list.Content, row.Node)
		short.always(field.Name, yamledit.Text(field.Value))
		fitsShort = fitsShort && !field.Disabled && !seen[field.Name]
		seen[field.Name] = true
	}
	if fitsShort {
		return short.Node
	}
	return list
}

func encodeParts(parts []Part) *yaml.Node {
	list := newList()
	for _, part := range parts {
		row := newRow()
		row.always("name", yamledit.Text(part.Name))
		row.text("value", part.Value)
		row.text("file", part.File)
		row.text("filename", part.FileName)
		row.flag("as_text", part.AsText)
		row.text("content_type", part.ContentType)
		row.flag("disabled", part.Disabled)
		list.Content = append(list.Content, row.Node)
	}
	return list
}

func encodeCaptures(captures []Capture) *yaml.Node {
	o := newObject()
	for _, capture := range captures {
		row := newRow()
		if capture.Source == FromBody || capture.Source == FromSent {
			row.flag(string(capture.Source), true)
		} else {
			row.always(string(capture.Source), yamledit.Text(capture.Path))
		}
		row.flag("secret", capture.Secret)
		o.always(capture.Name, row.Node)
	}
	return o.Node
}

// encodeCheck writes a comparison that does not suit the source as it is, for
// the decoder to refuse.
func encodeCheck(check Check) *yaml.Node {
	row, source := newRow(), string(check.Source)
	want := yamledit.Text(check.Want)
	is := func(usual Comparison) bool { return cmp.Or(check.Comparison, usual) == usual }
	switch {
	case check.Source == FromStatus && is(Equals):
		row.always(source, encodeStatuses(check.Want))
	case check.Source == FromTime && is(Under), check.Source == FromBody && is(Contains):
		row.always(source, want)
	case check.Source == FromBody:
		inner := newRow()
		inner.always(string(check.Comparison), want)
		row.always(source, inner.Node)
	case is(Exists):
		row.always(source, yamledit.Text(check.Path))
		row.always(string(Exists), yamledit.Bare(strconv.FormatBool(!check.Not)))
		return row.Node
	default:
		if check.Comparison == Count || check.Comparison == Length {
			want = numberOrText(check.Want)
		}
		row.always(source, yamledit.Text(check.Path))
		row.always(string(check.Comparison), want)
	}
	row.flag("not", check.Not)
	return row.Node
}

func encodeStatuses(want string) *yaml.Node {
	list := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for _, code := range splitStatuses(want) {
		list.Content = append(list.Content, numberOrText(code))
	}
	if len(list.Content) == 1 {
		return list.Content[0]
	}
	return list
}

func numberOrText(text string) *yaml.Node {
	if _, err := strconv.Atoi(text); err == nil {
		return yamledit.Bare(text)
	}
	return yamledit.Text(text)
}
