//go:build outside

package postman

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/wire/wiretest"
)

// essence drops the headers that name the client, and sorts the rest.
func essence(requests []string) []string {
	for i, request := range requests {
		head, body, _ := strings.Cut(request, "\r\n\r\n")
		lines := slices.DeleteFunc(strings.Split(head, "\r\n"), func(line string) bool {
			name, _, _ := strings.Cut(line, ":")
			return slices.Contains([]string{"Host", "User-Agent", "Connection", "Postman-Token", "Cache-Control"}, name)
		})
		slices.Sort(lines[1:])
		requests[i] = strings.Join(lines, "\n") + "\n\n" + body
	}
	return requests
}

func gateway(t *testing.T) *wiretest.Server {
	const answer = `{"id":12345678901234567891,"amount":10.00,"note":"paid 1.0","items":[1.5,"x"]}`
	return wiretest.Always(t, wiretest.Response("201 Created", answer, "X-Kind: payment", "Set-Cookie: a=1"))
}

func sentBySigpost(t *testing.T, c *collections.Collection, environment string) []string {
	server := gateway(t)
	vars := map[string]string{"base_url": "http://" + server.Host, "token": "t0ken"}
	session, err := exchange.NewSession(exchange.Config{Collection: c, Environment: environment, Vars: vars})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	for _, r := range c.Requests() {
		signed, err := session.Prepare(t.Context(), r, exchange.TimeAndSeed{})
		if err != nil {
			t.Fatal(err)
		}
		if sent := session.Send(t.Context(), signed, nil); !sent.Passed() {
			t.Fatalf("%s: %v %+v", r.Name, sent.Err, sent.Checks)
		}
	}
	return essence(server.Requests())
}

func TestOutsideNewmanSendsWhatARunSends(t *testing.T) {
	c, err := collections.Open("testdata/shop")
	if err != nil {
		t.Fatal(err)
	}
	exported, err := Export(c)
	if err != nil || len(exported.Notes) > 0 {
		t.Fatal(err, exported.Notes)
	}
	if strings.Contains(string(exported.Collection.Data), `"type": "secret"`) {
		t.Error("format 2.1 has no secret type for a collection's variable")
	}
	dir := t.TempDir()
	for _, file := range append(exported.Environments, exported.Collection) {
		if err := os.WriteFile(filepath.Join(dir, file.Name), file.Data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for environment, flags := range map[string][]string{"test": nil, "other": {"-e", "other.postman_environment.json"}} {
		server := gateway(t)
		newman := exec.Command("newman", "run", exported.Collection.Name, "--env-var", "base_url=http://"+server.Host, "--env-var", "token=t0ken")
		newman.Args = append(newman.Args, flags...)
		newman.Dir = dir
		out, err := newman.CombinedOutput()
		if passed := strings.Count(string(out), "✓"); err != nil || passed != len(c.Requests()[0].Checks) {
			t.Fatalf("%v, and %d checks passed: %s", err, passed, out)
		}
		got := essence(server.Requests())
		if want := sentBySigpost(t, c, environment); !slices.Equal(got, want) {
			t.Errorf("in %s, newman sent\n%s\nand sigpost\n%s", environment, strings.Join(got, "\n--\n"), strings.Join(want, "\n--\n"))
		}
	}
}
