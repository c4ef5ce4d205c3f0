package exchange

import (
	"cmp"
	"net/http"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// Resolved is a request with its variables filled in, once and for all.
type Resolved struct {
	// Path and Name are the saved request's.
	Path, Name  string
	Environment string
	// TimeAndSeed has the time and seed that were used.
	TimeAndSeed TimeAndSeed
	// Request has what the user gave, auth included, and no automatic header.
	Request eval.Request
	Signer
	// Secrets are the secret variables that went into the request or its
	// signature. Those from the store have the origin [FromStore].
	Secrets  []Variable
	Needs    []Need
	Problems Problems

	scope *scope
	// source is a copy of the request as it was given.
	source       *collections.Request
	warnings     []string
	fallbackType string
	transport    transport
	checks       []expectation
	captures     []wantedCapture
	follow       bool
	// credential is auth's password, token or key, which may be in no variable.
	credential taint.Text
	// oauth is nil unless the request uses a token that sigpost fetches.
	oauth *oauth
	jar   *jar
}

// begin starts on a request.
func (st *state) begin(request *collections.Request, seed TimeAndSeed) (*expander, collections.Settings) {
	sc := &scope{state: st, defined: Definitions(st.collection, request, st.environment), secrecy: map[string]secrecy{}}
	for _, capture := range request.Captures {
		if capture.Source == collections.FromSent {
			sc.redrawn = append(sc.redrawn, capture.Name)
		}
	}
	x := newExpander(sc, seed.settled(st.config))
	settings, err := st.collection.Settings(request)
	if err != nil {
		sc.wary = true
		x.fail(BadFile, "", "%v", err)
	}
	return x, settings
}

// Resolve fills in a request's variables without I/O. The result is never nil,
// and holds nothing of request that could change.
func (s *Session) Resolve(request *collections.Request, seed TimeAndSeed) *Resolved {
	return s.current.Load().resolve(request.Clone(), seed)
}

func (st *state) resolve(request *collections.Request, seed TimeAndSeed) *Resolved {
	x, settings := st.begin(request, seed)
	r := &Resolved{
		Path:        request.Path,
		Name:        request.Name,
		Environment: x.environment.Name,
		TimeAndSeed: x.seed,
		Signer:      x.choose(&settings.Signing, x.config.Scheme),
		scope:       x.scope,
		source:      request,
		follow:      request.FollowRedirects,
	}
	if request.HeldBack != "" {
		x.fail(HeldBack, "", "held back: %s; to release it, remove held_back from %s", request.HeldBack, request.Path)
	}
	x.concealAuth(settings.Auth)
	x.concealIn(x.environment.TLS.Password)

	r.Request.Method = x.method(request.Method)
	url, known := x.url(request)
	r.Request.Headers = x.headers(settings.Headers)
	r.credential = x.authenticate(settings.Auth, &r.Request, &url)
	r.Request.URL = url.Text()
	r.fallbackType = x.body(&r.Request, request.Body)
	x.checkFraming(&r.Request)
	x.supply(&r.Signer, settings.Signing)
	r.jar = x.jar(r.Request)
	r.transport = x.transport(known && (url.Scheme == "https" || r.follow) || x.oauth.usesTLS())
	r.checks = x.expectations(request.Checks)
	r.captures = x.wantedCaptures(request.Captures)

	r.oauth = x.oauth
	r.Secrets = x.secrets
	r.Needs = x.needs
	r.Problems = x.problems
	r.warnings = x.warnings
	return r
}

func (x *expander) method(typed string) string {
	text := x.expand("method", typed)
	method := cmp.Or(strings.ToUpper(strings.TrimSpace(text.String())), http.MethodGet)
	if !wire.IsToken(method) && !hasHole(text) {
		x.fail(BadMethod, "", "%q is not a method; use one word, such as GET or POST", text.String())
	}
	return method
}

// url reports false beside a stand-in, with which the rest can still be previewed.
func (x *expander) url(request *collections.Request) (url weburl.URL, known bool) {
	text := taint.Trim(x.expand("url", request.URL), " \t")
	known = !hasHole(text)
	if spans := text.Spans(); len(spans) > 0 && spans[0].Unknown {
		text = taint.Concat(taint.Plain("https://"), text) // a missing base URL stands for the host
	}
	url, err := weburl.Parse(text)
	if err != nil {
		if known {
			x.fail(BadURL, "", "%v", err)
		}
		url, known = weburl.URL{Scheme: "https", Host: taint.Unknown("host"), Path: taint.Concat(taint.Plain("/"), taint.Unknown("path"))}, false
	}
	for _, field := range request.Query {
		if inUse(field) {
			addParam(&url, x.queryText("query name", field.Name), x.queryText("query "+field.Name, field.Value))
		}
	}
	return url, known
}

// queryText percent-encodes a row of the query. An escape that was typed, such
// as %2F, stays as it is; a variable's value is data throughout.
func (x *expander) queryText(site, typed string) taint.Text {
	encode := func(value string) string { return weburl.Escape(value, weburl.Unreserved) }
	return taint.Map(x.expandAs(site, weburl.EscapeLonePercents(typed), encode), weburl.EscapeRow)
}

func addParam(url *weburl.URL, name, value taint.Text) {
	param := weburl.Param{Raw: taint.Concat(name, taint.Plain("="), value)}
	url.Query, url.HasQuery = weburl.Query(append(weburl.Params(url.Query), param)), true
}

func (x *expander) headers(fields []collections.Field) []eval.Header {
	var headers []eval.Header
	for _, field := range fields {
		if inUse(field) {
			headers = append(headers, x.header(field.Name, x.expand("header "+field.Name, field.Value)))
		}
	}
	return headers
}

// header trims the value as the receiver will, so that it signs the same bytes.
func (x *expander) header(typedName string, value taint.Text) eval.Header {
	name := x.expand("header name", typedName)
	header := eval.Header{Name: strings.Trim(name.String(), " \t"), Value: taint.Trim(value, " \t")}
	if problem := checkHeader(header); problem != nil && !hasHole(name) {
		x.problems.add(problem)
	}
	return header
}
