//go:build unix

package e2e

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/eval"
)

// asAReaderWould runs sigpost for a shell. A server gets a free port and is stopped
// once it listens, and a secret's prompt gets an answer. If VENDOR is set, it stands
// in for every host but the simulation.
const asAReaderWould = `set -euo pipefail
sigpost() {
  case "$1" in
  send | run)
    if [[ -n "${VENDOR:-}" && "$*" != *simulation* ]]; then
      set -- "$@" --var "base_url=$VENDOR"
    fi
    "$BINARY" "$@" ;;
  sandbox | listen)
    if [[ "$*" == *--write-keys* ]]; then
      "$BINARY" "$@"
      return
    fi
    : >server.log
    "$BINARY" "${@//:840[0-9]/:0}" >server.log &
    until grep -q 'http://127.0.0.1:' server.log; do
      kill -0 $!
      sleep 0.05
    done
    kill $!
    wait $! ;;
  secret) echo c2VjcmV0 | "$BINARY" "$@" ;;
  *) "$BINARY" "$@" ;;
  esac
}
`

// giveTheManualsFiles makes the files that the manual's commands name. Their
// requests all go to the server.
func (s *server) giveTheManualsFiles() {
	const request = "method: POST\nurl: '{{base_url}}/v1/payments'\nbody: '{}'\nsigning: tokenpay\nvariables: {api_key: tp_test_1, secret: s}\n"
	s.collection("")
	for _, dir := range []string{"", "payments/"} {
		s.write(dir+"sigpost.yaml", s.read("sigpost.yaml"))
		s.write(dir+"create-payment.yaml", request)
	}
	s.write("pay.yaml", request)
	p12, err := os.ReadFile("../../scheme/keys/testdata/testmerchant.p12")
	s.must(err)
	s.write("merchant.p12", string(p12))
	mac := hmac.New(sha256.New, []byte("..."))
	mac.Write([]byte("1700000000.POST./pay.{}"))
	s.write("example.txt", fmt.Sprintf("POST /pay HTTP/1.1\nHost: acme.example\nX-Time: 1700000000\nX-Sig: %x\n\n{}", mac.Sum(nil)))
	acme, err := s.command("schemes", "show", "stripe-webhook").Output()
	s.must(err)
	s.write("acme.yaml", string(acme))
	s.write("shop.postman_collection.json", `{"info":{"name":"Shop"},"item":[{"name":"Ping","request":"{{host}}/ping"}]}`)
	s.write("test.postman_environment.json", `{"name":"test","values":[{"key":"host","value":"`+s.url+`"}]}`)
	s.write("visa-soapui-project.xml", `<c:soapui-project name="Visa" xmlns:c="http://eviware.com/soapui/config">
<c:testSuite name="Suite"><c:testCase name="Case">
<c:testStep type="groovy" name="Sign"><c:config><script>def time = System.currentTimeMillis().intdiv(1000)
def mac = javax.crypto.Mac.getInstance("HmacSHA256")
mac.init(new javax.crypto.spec.SecretKeySpec(context.expand('${#TestCase#sharedSecret}').bytes, "HmacSHA256"))
def text = time + "helloworld" + context.expand('apikey=${#TestCase#apiKey}')
testRunner.testCase.setPropertyValue("token", "xv2:" + time + ":" + mac.doFinal(text.bytes).encodeHex())</script></c:config></c:testStep>
<c:testStep type="httprequest" name="Hello"><c:config method="GET" name="Hello"><c:settings>
<c:setting id="com.eviware.soapui.impl.wsdl.WsdlRequest@request-headers">&lt;entry key="x-pay-token" value="${#TestCase#token}" xmlns="http://eviware.com/soapui/config"/></c:setting>
</c:settings><c:endpoint>`+s.url+`/vdp/helloworld?apikey=${#TestCase#apiKey}</c:endpoint></c:config></c:testStep>
<c:properties><c:property><c:name>apiKey</c:name></c:property><c:property><c:name>sharedSecret</c:name></c:property></c:properties>
</c:testCase></c:testSuite></c:soapui-project>`)
}

// standInForTheVendor starts a sandbox that knows the reader's secret, and returns the
// settings that lead to it. Should a command miss them, its proxy is the sandbox too.
func standInForTheVendor(u *user) []string {
	const secret = "c2VjcmV0"
	server, err := sandbox.Start(sandbox.Config{Variables: map[string]eval.Text{"secret": eval.Secret(secret)}})
	u.must(err)
	u.t.Cleanup(server.Close)
	return []string{"VENDOR=" + server.URL, "https_proxy=" + server.URL, "CYBERSOURCE_SECRET=" + secret}
}

// Each page's commands run in order, in one directory, and must succeed.
func TestTheManualsCommandsRun(t *testing.T) {
	pages, err := filepath.Glob("../../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no manual: ", err)
	}
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		var script strings.Builder
		for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllSubmatch(text, -1) {
			isAnotherTools := bytes.HasPrefix(block[1], []byte("openssl ")) || bytes.HasPrefix(block[1], []byte("node "))
			if !isAnotherTools {
				script.Write(block[1])
			}
		}
		if !strings.Contains(script.String(), "sigpost ") {
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			u := newUser(t)
			u.serve(nil).giveTheManualsFiles()
			shell := exec.Command("bash", "-c", asAReaderWould+script.String())
			shell.Dir, shell.Env = u.dir, append(slices.Clip(u.env), "BINARY="+binary, "SIGPOST_PASSPHRASE=manual")
			if strings.Contains(script.String(), "sigpost new ") {
				shell.Env = append(shell.Env, standInForTheVendor(u)...)
			}
			if out, err := shell.CombinedOutput(); err != nil {
				t.Errorf("%v\n%s\n%s", err, script.String(), out)
			}
		})
	}
}
