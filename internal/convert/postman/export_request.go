package postman

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/text/weburl"
)

func (e *exporter) request(r *collections.Request) itemJSON {
	settings, _ := e.Settings(r) // findSecrets has seen it succeed
	disabled := slices.DeleteFunc(slices.Clone(r.Headers), func(h collections.Field) bool { return !h.Disabled })
	request := &requestJSON{
		Method: r.Method, Description: r.Description, Header: e.pairs(append(settings.Headers, disabled...)),
		URL: e.url(r), Body: e.body(r.Body), Auth: e.auth(r.Auth),
	}
	hasType := slices.ContainsFunc(request.Header, func(h pairJSON) bool { return strings.EqualFold(h.Key, "Content-Type") && !h.Disabled })
	if mediaType := defaultType(r.Body); !hasType && mediaType != "" {
		request.Header = append(request.Header, pairJSON{Key: "Content-Type", Value: mediaType})
	}
	before := slices.Concat(e.assignments(r.Variables, r.Captures), e.encodings(r))
	refusal := e.refusal(r)
	if refusal != "" {
		e.skip("sending this request, because %s", refusal)
	}
	if r.Skip || refusal != "" {
		before = append(before, "pm.execution.skipRequest();")
	}
	item := itemJSON{
		Name:     r.Name,
		Request:  request,
		Event:    slices.Concat(event("prerequest", before), e.tests(r)),
		Behavior: &behaviorJSON{FollowRedirects: r.FollowRedirects, DisableBodyPruning: request.Body != nil},
	}
	item.Extension = e.extension(item.Event, r.Variables)
	item.Extension.describe(r)
	if r.Delay > 0 {
		e.skip("the delay of %s", r.Delay)
	}
	if chosen := settings.Signing; chosen.Scheme != "" && chosen.Scheme != collections.NoScheme {
		e.describeSigning(&item, chosen)
	}
	return item
}

// defaultType is the type that sigpost gives a body which Postman would call text/plain.
func defaultType(body collections.Body) string {
	start := strings.TrimSpace(body.Text)
	switch {
	case body.Kind == collections.BodyForm:
		return "application/x-www-form-urlencoded"
	case body.Kind != collections.BodyText:
	case strings.HasPrefix(start, "{"), strings.HasPrefix(start, "["):
		return "application/json"
	case strings.HasPrefix(start, "<"):
		return "text/xml"
	}
	return ""
}

func (e *exporter) describeSigning(item *itemJSON, chosen collections.Signing) {
	e.schemes[chosen.Scheme] = true
	item.Extension.Scheme = chosen.Scheme
	for _, option := range chosen.Options {
		item.Extension.Options = append(item.Extension.Options, pairJSON{Key: option.Name, Value: e.text(option.Value)})
	}
	for _, input := range chosen.With {
		item.Extension.With = append(item.Extension.With, pairJSON{Key: input.Name, Value: input.Value})
	}
	var names []string
	for _, input := range e.inputs(chosen) {
		if !input.Optional || input.Secret {
			names = append(names, input.Name)
		}
	}
	item.Request.Description = strings.TrimSpace(fmt.Sprintf(
		"%s\n\n%s It needs a pre-request script for the scheme %s, with the variables %s. `sigpost schemes show %[3]s` prints the steps.",
		item.Request.Description, signingNotice, chosen.Scheme, strings.Join(names, ", ")))
}

func (e *exporter) pairs(fields []collections.Field) []pairJSON {
	var pairs []pairJSON
	for _, f := range fields {
		pairs = append(pairs, pairJSON{Key: e.text(f.Name), Value: e.text(f.Value), Disabled: f.Disabled})
	}
	return pairs
}

func (e *exporter) url(r *collections.Request) urlJSON {
	u := urlJSON{Raw: e.text(r.URL)}
	address, query, hasQuery := strings.Cut(u.Raw, "?")
	if strings.ContainsAny(query, `"'<>`) || strings.ContainsAny(address, "\"<>`\\") || strings.Contains(address, "/.") {
		e.skip("the URL's exact spelling, since Postman encodes quotes and brackets and may resolve dots")
	}
	if scheme, rest, ok := strings.Cut(address, "://"); ok {
		u.Protocol, address = scheme, rest
	}
	segments := strings.Split(address, "/")
	host := segments[0]
	if colon := strings.LastIndex(host, ":"); colon > strings.LastIndexAny(host, "]@") {
		host, u.Port = host[:colon], host[colon+1:]
	}
	u.Host, u.Path = []string{host}, segments[1:]
	for parameter := range strings.SplitSeq(query, "&") {
		if key, value, ok := strings.Cut(parameter, "="); ok {
			u.Query = append(u.Query, queryJSON{Key: key, Value: &value})
		} else if hasQuery {
			u.Query = append(u.Query, queryJSON{Key: key})
		}
	}
	for _, f := range e.pairs(r.Query) {
		row := queryJSON{Key: f.Key, Value: &f.Value, Disabled: f.Disabled, IsRow: true}
		if !f.Disabled {
			row.Key = encodeRow(f.Key)
			row.Value = new(encodeRow(f.Value))
			u.Raw = imported.AppendQuery(u.Raw, []string{row.Key + "=" + *row.Value})
		}
		u.Query = append(u.Query, row)
	}
	return u
}

// encodeRow encodes a row of the query, which Postman would send almost as it is.
func encodeRow(text string) string {
	return imported.Rewrite(text, weburl.EscapeRow, func(name string) string { return imported.Ref(name + encodedSuffix) })
}

func (e *exporter) body(body collections.Body) *bodyJSON {
	switch body.Kind {
	case collections.BodyForm:
		return &bodyJSON{Mode: "urlencoded", URLEncoded: e.pairs(body.Form)}
	case collections.BodyFile:
		if body.StripLineBreaks {
			e.skip("leaving out the line breaks of %s", body.File)
		}
		return &bodyJSON{Mode: "file", File: &fileJSON{body.File}}
	case collections.BodyMultipart:
		exported := &bodyJSON{Mode: "formdata"}
		for _, p := range body.Multipart {
			pair := pairJSON{Key: e.text(p.Name), Value: e.text(p.Value), Type: "text", Src: p.File, ContentType: p.ContentType, Disabled: p.Disabled}
			pair.FileName = e.text(p.FileName)
			if p.AsText {
				e.skip("sending %s as text; Postman sends it as a file", p.File)
			}
			if p.File != "" {
				pair.Type = "file"
			}
			exported.FormData = append(exported.FormData, pair)
		}
		return exported
	}
	if body.Text == "" {
		return nil
	}
	if !utf8.ValidString(body.Text) {
		e.skip("the body's bytes that are not UTF-8")
	}
	return &bodyJSON{Mode: "raw", Raw: e.text(body.Text)}
}
