//go:build outside

package importer

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"sigpost/internal/exchange"
	"sigpost/internal/exchange/wire/wiretest"
)

func TestOutsideImportedCurlSendsCurlsBody(t *testing.T) {
	boundary := regexp.MustCompile(`sigpost-[0-9a-f]{32}|-{24}[0-9A-Za-z]{16,22}`)
	for _, arguments := range []string{
		`-d @a.json`,
		`--data-binary @a.json`,
		`-F f=@a.json -F g=@b.PDF -F h=@c.txt`,
		`-F 'f=@a.json;filename=receipt 1.png' -F 'g=@c.txt;type=text/csv; charset=utf-8;filename="a;b"'`,
		`-F 'f=<c.txt' -F 'g=<d.xml' -F 'h=<a.json;type=application/json'`,
		`-F 'f=text;filename=t.txt' -F 'g=text;filename=t' -F 'h="a;b";type=text/x' --form-string 'i=@a;b'`,
	} {
		server := wiretest.Always(t, wiretest.Response("200 OK", ""))
		command := "curl " + arguments + " http://" + server.Host
		i := run(t, command)
		files := filepath.Join(i.Dir, "files")
		if err := os.Mkdir(files, 0o700); err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{"a.json", "b.PDF", "c.txt", "d.xml"} {
			if err := os.WriteFile(filepath.Join(files, name), []byte("{\r\n \"in\": \""+name+"\"\n}\n"), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		curl := exec.Command("sh", "-c", command)
		curl.Dir = files
		if out, err := curl.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		session, err := exchange.NewSession(exchange.Config{Collection: i.Collection})
		if err != nil {
			t.Fatal(err)
		}
		signed, err := session.Prepare(t.Context(), i.Requests()[0], exchange.TimeAndSeed{})
		if err != nil {
			t.Fatal(err)
		}
		_, want, _ := strings.Cut(server.Requests()[0], "\r\n\r\n")
		same(t, arguments, boundary.ReplaceAllString(signed.Request.Body.Reveal(), "B"), boundary.ReplaceAllString(want, "B"))
	}
}
