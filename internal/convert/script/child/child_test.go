package child

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"sigpost/internal/convert/script/world"
)

func scripted(source string) *world.World {
	return &world.World{
		Scripts: []world.Script{{Language: world.JavaScript, Source: source}},
		Request: world.Request{Method: "GET", URL: "https://shop.example/"},
	}
}

func TestScriptsThatMisbehaveAreStoppedAndTheNextOneRuns(t *testing.T) {
	private := filepath.Join(t.TempDir(), "private")
	if err := os.WriteFile(private, []byte("PLANTED"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		source string
		limit  time.Duration
		want   world.Cause
	}{
		{"for (;;) {}", 200 * time.Millisecond, world.TooSlow},
		{"const again = () => setTimeout(again, 1); again()", 200 * time.Millisecond, world.TooSlow},
		{"const all = []; for (;;) all.push(new ArrayBuffer(1 << 26))", time.Minute, world.TooLarge},
		{"(function deeper() { deeper() })()", time.Minute, world.TooLarge},
		{"require('fs').readFileSync('" + filepath.ToSlash(private) + "')", time.Minute, world.Files},
		{"try { pm.sendRequest('http://127.0.0.1:1/') } catch (e) {}", time.Minute, world.Network},
		{"process.env.HOME", time.Minute, world.System},
		{"throw new Error('no key')", time.Minute, world.Failed},
		{"eval('x(\\n//# sourceMappingURL=" + filepath.ToSlash(private) + "')", time.Minute, world.Failed},
	} {
		runner := &Runner{TimeLimit: test.limit}
		result, err := runner.Run(t.Context(), scripted(test.source))
		if err != nil || result.Stop == nil || result.Stop.Cause != test.want || strings.Contains(result.Stop.Detail, "PLANTED") {
			t.Errorf("%s: got %+v, %v; want a script that %s", test.source, result, err, test.want)
		}
		runner.TimeLimit = time.Minute
		result, err = runner.Run(t.Context(), scripted("pm.request.addHeader({key: 'A', value: CryptoJS.MD5('')})"))
		if err != nil || len(result.Request.Headers) != 1 || result.Request.Headers[0].Value != "d41d8cd98f00b204e9800998ecf8427e" {
			t.Errorf("after %s: got %+v, %v", test.source, result, err)
		}
		runner.Close()
	}
}

func TestCancellingEndsARun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	runner := &Runner{TimeLimit: time.Minute}
	defer runner.Close()
	time.AfterFunc(100*time.Millisecond, cancel)
	if _, err := runner.Run(ctx, scripted("for (;;) {}")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
