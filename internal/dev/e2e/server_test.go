//go:build unix

package e2e

import (
	"io"
	"net/http"
	"net/http/httptest"
	"time"
)

// received is a request as a test's server saw it.
type received struct {
	method, target, body string
	header               http.Header
}

// server records the requests that reach it.
type server struct {
	*user
	url      string
	requests chan received
}

// serve starts a loopback server; with no handler it answers {"ok":true}.
func (u *user) serve(handler http.HandlerFunc) *server {
	s := &server{user: u, requests: make(chan received, 1000)}
	running := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		s.requests <- received{r.Method, r.RequestURI, string(body), r.Header}
		if handler != nil {
			handler(w, r)
		} else {
			_, _ = io.WriteString(w, `{"ok":true}`)
		}
	}))
	u.t.Cleanup(func() {
		running.CloseClientConnections()
		running.Close()
	})
	s.url = running.URL
	return s
}

// next waits for the next request.
func (s *server) next() received {
	s.t.Helper()
	select {
	case request := <-s.requests:
		return request
	case <-time.After(patience):
		s.t.Fatal("no request reached the server")
		return received{}
	}
}

// collection makes the working directory one, whose {{base_url}} is the server.
// extra is more top-level YAML for sigpost.yaml.
func (s *server) collection(extra string) *server {
	s.t.Helper()
	s.write("sigpost.yaml", "version: 1\nid: e2e00001\nname: Shop\n"+extra+"\nenvironments:\n"+
		"  test: {variables: {base_url: '"+s.url+"'}}\n"+
		"  live: {production: true, variables: {base_url: '"+s.url+"'}}\n")
	return s
}
