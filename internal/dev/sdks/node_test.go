//go:build outside

package sdks

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sigpost/internal/scheme/eval"
)

// node runs a script in an empty directory, with JSON in and out.
func node(t testing.TB, script string, input, output any) {
	t.Helper()
	command := exec.Command("node", "--require", absolute(t, "testdata/loopback.js"), absolute(t, "testdata/"+script))
	command.Dir = t.TempDir()
	command.Env = []string{"PATH=" + os.Getenv("PATH"), "NODE_PATH=" + os.Getenv("NODE_PATH")}
	command.Stdin = strings.NewReader(toJSON(t, input))
	var complaints bytes.Buffer
	command.Stderr = &complaints
	printed, err := command.Output()
	if err == nil {
		err = json.Unmarshal(printed, output)
	}
	if err != nil {
		t.Fatalf("%s: %v\n%s\n%s", script, err, &complaints, printed)
	}
}

func absolute(t testing.TB, name string) string {
	t.Helper()
	path, err := filepath.Abs(name)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// toJSON writes as JavaScript does, with no escapes for HTML.
func toJSON(t testing.TB, value any) string {
	t.Helper()
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		t.Fatal(err)
	}
	return strings.TrimSuffix(text.String(), "\n")
}

func builtin(t testing.TB, name string) *eval.Scheme {
	t.Helper()
	scheme, err := eval.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	return scheme
}

func texts(values map[string]string) map[string]eval.Text {
	variables := map[string]eval.Text{}
	for name, value := range values {
		variables[name] = eval.Plain(value)
	}
	return variables
}

// payment is what varies from one request to the next.
type payment struct {
	Text   string `json:"text"`
	Amount string `json:"amount"`
}

// payments are the same on every run. Their text has what encodings disagree on.
func payments(count int) []payment {
	random := rand.New(rand.NewPCG(2024, 1))
	alphabet := []rune(`abcXYZ019 -_.~+&=%/?:;,@#"'\<>|é€测😀`)
	list := make([]payment, count)
	for i := range list {
		text := []rune("x")
		for range 1 + random.IntN(24) {
			text = append(text, alphabet[random.IntN(len(alphabet))])
		}
		list[i].Text = string(text) + "x"
		list[i].Amount = fmt.Sprintf("%d.%02d", 2+random.IntN(5000), random.IntN(100))
	}
	return list
}
