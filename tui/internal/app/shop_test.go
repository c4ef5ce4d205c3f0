package app

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
)

// shop is a collection whose requests all go to a server that notes them. Its
// environments are test and live.
type shop struct {
	*driver
	dir, url string

	mu       sync.Mutex
	received []string
}

const (
	payRequest  = "name: Pay\nmethod: POST\nurl: '{{base_url}}/pay'\nbody: amount=10\n"
	readRequest = "name: Read\nurl: '{{base_url}}/read'\n"
)

// openShop takes pairs of a file's name and content.
func openShop(t testing.TB, files ...string) *shop {
	t.Helper()
	isolate(t)
	s := &shop{driver: &driver{t: t}, dir: t.TempDir()}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.received = append(s.received, r.Method+" "+r.URL.Path)
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, `{"answer": "number %d"}`, len(s.received))
	}))
	t.Cleanup(server.Close)
	s.url = server.URL
	s.write("sigpost.yaml", fmt.Sprintf("version: 1\nid: shop0001\nname: Shop\nenvironments:\n"+
		"  test: {variables: {base_url: '%s'}}\n  live: {production: true, variables: {base_url: '%[1]s'}}\n", s.url))
	for file := range slices.Chunk(files, 2) {
		s.write(file[0], file[1])
	}
	s.driver = start(t, Config{Dir: s.dir})
	return s
}

// restart quits, and opens the collection again.
func (s *shop) restart() *shop {
	s.t.Helper()
	s.exit()
	s.driver = start(s.t, Config{Dir: s.dir})
	return s
}

func (s *shop) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *shop) write(name, content string) {
	s.t.Helper()
	path := filepath.Join(s.dir, name)
	s.must(os.MkdirAll(filepath.Dir(path), 0o755))
	s.must(os.WriteFile(path, []byte(content), 0o644))
}

// read returns a file of the collection, or "" if there is none.
func (s *shop) read(name string) string {
	data, _ := os.ReadFile(filepath.Join(s.dir, name))
	return string(data)
}

// hasSent fails unless the server has had just these requests.
func (s *shop) hasSent(want ...string) {
	s.t.Helper()
	s.settle()
	s.mu.Lock()
	defer s.mu.Unlock()
	if !slices.Equal(s.received, want) {
		s.t.Fatalf("sent %q, want %q; the screen is:\n%s", s.received, want, s.screen())
	}
}
