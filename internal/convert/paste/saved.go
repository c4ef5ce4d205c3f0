package paste

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/curl"
)

// Sendable reports whether the paste shows where its request goes, and is more
// than a URL.
func (p *Paste) Sendable() bool {
	return !p.Lacks(URL) && !p.Lacks(Host) && !p.Lacks(Headers)
}

// Saved returns the request as a collection keeps it, without the headers that a
// client adds on its own.
func (p *Paste) Saved() *collections.Request {
	command := curl.Command{Method: p.Request.Method, URL: p.Request.URL.Reveal(), Body: p.Request.Body.Reveal()}
	automatic := []string{"content-length", "transfer-encoding", "connection", "accept-encoding", "expect"}
	for _, h := range p.Request.Headers {
		name := strings.ToLower(h.Name)
		value := h.Value.Reveal()
		isOwnHost := name == "host" && strings.HasSuffix(originOf(command.URL), "//"+value)
		if !isOwnHost && !slices.Contains(automatic, name) {
			command.Headers = append(command.Headers, curl.Header{Name: h.Name, Value: value})
		}
	}
	return command.Request()
}

// Cautions says what someone who sends the request again must first put right.
func (p *Paste) Cautions() []string {
	var cautions []string
	for _, doubt := range p.Doubts {
		if doubt.State != Repaired {
			cautions = append(cautions, doubt.Reason)
		}
	}
	return cautions
}
