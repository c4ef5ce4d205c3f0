package auth

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/text/phrase"
)

// signInTime is how long the user has to sign in.
const signInTime = 5 * time.Minute

// defaultRedirect has port 0, which stands for any free one.
const defaultRedirect = "http://127.0.0.1:0/callback"

func parseRedirect(address string) (*url.URL, error) {
	redirect, err := url.Parse(cmp.Or(address, defaultRedirect))
	if err != nil || redirect.Scheme != "http" || !wire.IsLoopback(redirect.Host) || redirect.Fragment != "" {
		return nil, errors.New("redirect_url must be on this machine, such as http://127.0.0.1:8400/callback; " +
			"register one like that with the vendor")
	}
	return redirect, nil
}

// signIn sends the user to the authorisation page, and trades the code that
// their browser brings back for a token.
func (c *Client) signIn(ctx context.Context, channel Channel) (Token, error) {
	redirect, err := parseRedirect(c.RedirectURL)
	if err != nil {
		return Token{}, err
	}
	receiver, err := listen(redirect)
	if err != nil {
		return Token{}, err
	}
	defer receiver.close()
	// The server compares the address letter for letter with the one it knows.
	address := c.RedirectURL
	if redirect.Port() == "0" {
		redirect.Host = net.JoinHostPort(redirect.Hostname(), receiver.port)
		address = redirect.String()
	}
	verifier := rand.Text() + rand.Text()
	code, err := receiver.await(ctx, c.signInPage(address, receiver.state, verifier), channel)
	if err != nil {
		return Token{}, err
	}
	form := url.Values{
		"grant_type":    {string(collections.GrantAuthorizationCode)},
		"code":          {code},
		"redirect_uri":  {address},
		"code_verifier": {verifier},
	}
	setUnlessEmpty(form, "resource", c.Resource)
	return c.post(ctx, form, channel)
}

// signInPage keeps any parameters that auth_url has.
func (c *Client) signInPage(redirect, state, verifier string) string {
	challenge := sha256.Sum256([]byte(verifier))
	query := url.Values{
		"response_type":         {"code"},
		"client_id":             {c.ClientID},
		"redirect_uri":          {redirect},
		"state":                 {state},
		"code_challenge":        {base64.RawURLEncoding.EncodeToString(challenge[:])},
		"code_challenge_method": {"S256"},
	}
	c.addWishes(query)
	separator := "?"
	if strings.Contains(c.AuthURL, "?") {
		separator = "&"
	}
	return c.AuthURL + separator + strings.ReplaceAll(query.Encode(), "+", "%20")
}

// receiver is the loopback server that the browser comes back to.
type receiver struct {
	server *http.Server
	port   string
	path   string
	// state tells the answer to our question from anything else that calls.
	state   string
	answers chan url.Values
}

func listen(redirect *url.URL) (*receiver, error) {
	r := &receiver{path: cmp.Or(redirect.Path, "/"), state: rand.Text(), answers: make(chan url.Values, 1)}
	r.server = &http.Server{Handler: r, ReadHeaderTimeout: 10 * time.Second, ErrorLog: log.New(io.Discard, "", 0)}
	host := redirect.Hostname()
	named := net.ParseIP(host) == nil
	if named {
		host = "127.0.0.1"
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, cmp.Or(redirect.Port(), "80")))
	if err != nil {
		return nil, fmt.Errorf("cannot wait for the browser at redirect_url: %w; stop whatever uses that port, or choose another", err)
	}
	_, r.port, _ = net.SplitHostPort(listener.Addr().String())
	r.serve(listener)
	if named { // a browser may take localhost for either address
		if second, err := net.Listen("tcp", net.JoinHostPort("::1", r.port)); err == nil {
			r.serve(second)
		}
	}
	return r, nil
}

func (r *receiver) serve(listener net.Listener) {
	go func() { _ = r.server.Serve(listener) }() // it ends when the server is closed
}

func (r *receiver) close() { _ = r.server.Close() }

func (r *receiver) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	query := request.URL.Query()
	if request.URL.Path != r.path || subtle.ConstantTimeCompare([]byte(query.Get("state")), []byte(r.state)) != 1 {
		http.Error(w, "sigpost is waiting for another sign-in than this one.", http.StatusBadRequest)
		return
	}
	page := "You are signed in. Close this tab, and go back to sigpost.\n"
	if query.Get("code") == "" {
		page = "The sign-in failed. Go back to sigpost, which says why.\n"
	}
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("Content-Length", strconv.Itoa(len(page)))
	w.Header().Set("Cache-Control", "no-store")
	_, _ = io.WriteString(w, page)
	_ = http.NewResponseController(w).Flush() // before the server is closed
	select {
	case r.answers <- query:
	default:
	}
}

// await shows the user the page, and returns the code.
func (r *receiver) await(ctx context.Context, page string, channel Channel) (string, error) {
	late := fmt.Errorf("nobody signed in within %.0f minutes", signInTime.Minutes())
	ctx, cancel := context.WithTimeoutCause(ctx, signInTime, late)
	var showing sync.WaitGroup
	defer showing.Wait()
	defer cancel()
	declined := make(chan error, 1)
	showing.Go(func() {
		if err := channel.SignIn(ctx, page); err != nil && ctx.Err() == nil {
			declined <- err
		}
	})
	select {
	case answer := <-r.answers:
		return codeIn(answer)
	case err := <-declined:
		return "", err
	case <-ctx.Done():
		return "", context.Cause(ctx)
	}
}

func codeIn(answer url.Values) (string, error) {
	if code := answer.Get("code"); code != "" {
		return code, nil
	}
	reason := cmp.Or(answer.Get("error"), "no code")
	if description := answer.Get("error_description"); description != "" {
		reason += " (" + description + ")"
	}
	return "", errors.New("the sign-in ended with " + phrase.Clip(reason, maxQuoted))
}
