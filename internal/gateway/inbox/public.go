package inbox

import (
	"fmt"
	"strings"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/weburl"
)

// public is the address that the vendor calls, as far as the user gave it.
type public struct {
	url              weburl.URL
	hasHost, hasPath bool
}

func parsePublic(text string) (public, error) {
	if text == "" {
		return public{}, nil
	}
	p, whole := public{hasHost: true}, text
	if strings.HasPrefix(text, "/") {
		p.hasHost, whole = false, "http://localhost"+text
	}
	var err error
	if p.url, err = weburl.Parse(eval.Plain(whole)); err != nil {
		return p, fmt.Errorf("the public address %q is neither a path such as /hooks/pay nor an http or https URL", text)
	}
	beforeQuery, _, _ := strings.Cut(whole, "?")
	p.hasPath = strings.Count(beforeQuery, "/") > len("//")
	return p, nil
}

// restore gives a request the URL that it had before the tunnel.
func (p public) restore(request eval.Request) eval.Request {
	url, err := weburl.Split(request.URL)
	if err != nil {
		return request // verifying reports it
	}
	if p.hasHost {
		url.Scheme, url.Host = p.url.Scheme, p.url.Host
	}
	if p.hasPath {
		url.Path = p.url.Path
	}
	if p.url.HasQuery {
		url.Query, url.HasQuery = p.url.Query, true
	}
	request.URL = url.Text()
	return request
}
