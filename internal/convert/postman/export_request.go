package postman

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
)

func (e *exporter) request(r *collections.Request) itemJSON {
	settings, _ := e.Settings(r) // findSecrets has seen it succeed
	disabled := slices.DeleteFunc(slices.Clone(r.Headers), func(h collections.Field) bool { return !h.Disabled })
	request := &requestJSON{
		Method: r.Method, Description: r.Description, Header: e.pairs(append(settings.Headers, disabled...)),
		URL: e.url(r), Body: e.body(r.Body), Auth: e.auth(r.Auth),
	}
	// Postman would call an unlabelled body text/plain.
	hasType := slices.ContainsFunc(request.Header, func(h pairJSON) bool { return strings.EqualFold(h.Key, "Content-Type") })
	if start := strings.TrimSpace(r.Body.Text); !hasType && r.Body.Kind == collections.BodyText && start != "" {
		if mediaType := map[byte]string{'{': "application/json", '[': "application/json", '<': "text/xml"}[start[0]]; mediaType != "" {
			request.Header = append(request.Header, pairJSON{Key: "Content-Type", Value: mediaType})
		}
	}
	item := itemJSON{
		Name: r.Name, Request: request, Event: append(e.assignments(r.Variables), e.tests(r)...),
		Behavior: &behaviorJSON{FollowRedirects: r.FollowRedirects, DisableBodyPruning: request.Body != nil},
	}
	if r.Skip {
		item.Event = append(item.Event, event("prerequest", []string{"pm.execution.skipRequest();"})...)
	}
	if r.Delay > 0 {
		e.skip("the delay of %s", r.Delay)
	}
	if chosen := settings.Signing; chosen.Scheme != "" && chosen.Scheme != collections.NoScheme {
		e.describeSigning(&item, chosen)
	}
	return item
}

func (e *exporter) describeSigning(item *itemJSON, chosen collections.Signing) {
	e.schemes[chosen.Scheme] = true
	item.Signing = &signingJSON{Scheme: chosen.Scheme}
	for _, option := range chosen.Options {
		item.Signing.Options = append(item.Signing.Options, pairJSON{Key: option.Name, Value: e.text(option.Value)})
	}
	for _, input := range chosen.With {
		item.Signing.With = append(item.Signing.With, pairJSON{Key: input.Name, Value: input.Value})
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
		if u.Query = append(u.Query, queryJSON{f.Key, &f.Value, f.Disabled}); !f.Disabled {
			u.Raw = imported.AppendQuery(u.Raw, []string{f.Key + "=" + f.Value})
		}
	}
	return u
}

func (e *exporter) body(body collections.Body) *bodyJSON {
	switch body.Kind {
	case collections.BodyForm:
		return &bodyJSON{Mode: "urlencoded", URLEncoded: e.pairs(body.Form)}
	case collections.BodyFile:
		return &bodyJSON{Mode: "file", File: &fileJSON{body.File}}
	case collections.BodyMultipart:
		exported := &bodyJSON{Mode: "formdata"}
		for _, p := range body.Multipart {
			pair := pairJSON{Key: e.text(p.Name), Value: e.text(p.Value), Type: "text", Src: p.File, ContentType: p.ContentType, Disabled: p.Disabled}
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
