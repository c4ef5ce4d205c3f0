package curl

import (
	"strings"

	"sigpost/collections"
	"sigpost/internal/text/placeholder"
)

// Request returns the command as a request named after its method and path.
// A shell variable becomes {{NAME}}, and -u becomes basic auth. File names are
// kept as they were typed.
func (c *Command) Request() *collections.Request {
	var pairs []string
	for _, name := range c.Variables {
		pairs = append(pairs, "${"+name+"}", "{{"+name+"}}")
	}
	variables := strings.NewReplacer(pairs...)
	text := func(s string) string { return variables.Replace(placeholder.Escape(s)) }

	request := &collections.Request{Name: c.name(), Method: c.Method, URL: text(c.URL), FollowRedirects: c.FollowRedirects}
	headers := c.Headers
	if c.user != "" {
		name, password, _ := strings.Cut(c.user, ":")
		request.Auth = collections.Auth{Type: collections.AuthBasic, Username: text(name), Password: text(password)}
		headers = headers[1:]
	}
	for _, h := range headers {
		if !c.isComputed(h) {
			request.Headers = append(request.Headers, collections.Field{Name: text(h.Name), Value: text(h.Value)})
		}
	}
	switch {
	case len(c.Parts) > 0:
		request.Body.Kind = collections.BodyMultipart
		for _, p := range c.Parts {
			request.Body.Multipart = append(request.Body.Multipart, collections.Part{
				Name:        text(p.Name),
				Value:       text(p.Value),
				File:        p.File,
				FileName:    text(p.FileName),
				AsText:      p.AsText,
				ContentType: p.ContentType,
			})
		}
	case c.BodyFile != "":
		request.Body = collections.Body{Kind: collections.BodyFile, File: c.BodyFile, StripLineBreaks: c.stripsFile}
	default:
		request.Body.Text = text(c.Body)
	}
	return request
}

// isComputed reports whether a header depends on the final bytes of the body.
func (c *Command) isComputed(h Header) bool {
	return strings.EqualFold(h.Name, "Content-Length") ||
		len(c.Parts) > 0 && strings.EqualFold(h.Name, "Content-Type") && strings.HasPrefix(h.Value, "multipart/form-data")
}

// name uses only the path's last segment: earlier ones may hold a key.
func (c *Command) name() string {
	address, _, _ := strings.Cut(c.URL, "?")
	address = strings.TrimRight(address, "/")
	return c.Method + " " + address[strings.LastIndex(address, "/")+1:]
}
