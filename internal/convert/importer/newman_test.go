//go:build outside

package importer

import (
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
)

// caseHeader tells the server which request it has.
const caseHeader = "Case"

// recorder is a loopback server that keeps what it is sent.
type recorder struct {
	*httptest.Server
	lock     sync.Mutex
	received map[string]eval.Request
}

func newRecorder(t *testing.T) *recorder {
	r := &recorder{received: map[string]eval.Request{}}
	r.Server = httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		request.Header.Set("Host", request.Host)
		got := eval.Request{Method: request.Method, URL: taint.Plain("http://" + request.Host + request.RequestURI), Body: taint.Plain(string(body))}
		for _, name := range slices.Sorted(maps.Keys(request.Header)) {
			got.Headers = append(got.Headers, eval.Header{Name: name, Value: taint.Plain(request.Header.Get(name))})
		}
		r.lock.Lock()
		defer r.lock.Unlock()
		r.received[request.Header.Get(caseHeader)] = got
	}))
	t.Cleanup(r.Close)
	return r
}

func runNewman(t *testing.T, collection string) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "collection.json")
	if err := os.WriteFile(file, []byte(collection), 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{"run", file}
	for _, v := range signerVariables("")[1:] { // for the scripts that look in the environment
		args = append(args, "--env-var", v.Key+"="+v.Value)
	}
	if output, err := exec.CommandContext(t.Context(), "newman", args...).CombinedOutput(); err != nil {
		t.Fatalf("newman: %v\n%s", err, output)
	}
}

// expectAccepts checks that a request's scheme, with its variables, verifies what newman sent.
func (i importResult) expectAccepts(r *collections.Request, sent eval.Request) {
	i.Helper()
	signed, err := i.signed(r, nil)
	if err != nil || signed.Resolved.Scheme == nil || sent.Method == "" {
		i.Fatalf("%s: %v; newman sent %v\n%s", r.Name, err, sent, i.report)
	}
	params := signed.Params
	params.Nonce = ""
	params.Time = time.Now()
	if _, err := signed.Resolved.Scheme.Verify(sent, params); err != nil {
		i.Errorf("%s: %v\nnewman sent %+v\n%s", r.Name, err, sent, signed.Resolved.Scheme.Source())
	}
}

// Each scheme is derived from one request, and must accept what newman makes of
// the same script for that request and for another.
func TestOutsideNewmanSignsAsTheDerivedSchemesDo(t *testing.T) {
	server := newRecorder(t)
	all := signers()
	names := slices.Sorted(maps.Keys(all))
	var items []object
	for n, name := range names {
		for kind, request := range map[string]string{"imported": all[name].request, "other": all[name].other} {
			item := postmanItem(name, all[name].script, request)
			sent := item["request"].(object)
			sent["header"] = append(sent["header"].([]header), header{caseHeader, kind + strconv.Itoa(n)})
			items = append(items, item)
		}
	}
	runNewman(t, postmanCollection(server.URL, items...))
	for n, name := range names {
		t.Run(name, func(t *testing.T) {
			i := run(t, all[name].collection(server.URL))
			i.expectAccepts(i.request("R"), server.received["imported"+strconv.Itoa(n)])
			i.expectAccepts(i.request("R"), server.received["other"+strconv.Itoa(n)])
		})
	}
}
