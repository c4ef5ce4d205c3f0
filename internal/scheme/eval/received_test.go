package eval_test

import (
	"bufio"
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"sigpost/internal/scheme/eval"
)

func pairs(list string) map[string]string {
	all := map[string]string{}
	for _, pair := range strings.Fields(list) {
		name, value, _ := strings.Cut(pair, "=")
		all[name] = value
	}
	return all
}

func received(t *testing.T, name string) eval.Request {
	t.Helper()
	r, err := http.ReadRequest(bufio.NewReader(strings.NewReader(file(t, "received/"+name+".http"))))
	if err != nil {
		t.Fatal(err)
	}
	body, _ := io.ReadAll(r.Body)
	m := message{Method: r.Method, URL: "https://" + r.Host + r.RequestURI, Body: string(body), Headers: map[string]string{}}
	for name := range r.Header {
		m.Headers[name] = r.Header.Get(name)
	}
	return m.request()
}

// outcome puts all that a verifier says in one text.
func outcome(verified *eval.Verified, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	text := "valid"
	for _, variant := range verified.Variants {
		text += " " + variant.Option + "=" + variant.Value
	}
	for _, warning := range verified.Warnings {
		text += " warning: " + warning
	}
	return text
}

func wantOutcome(t *testing.T, got, want string) {
	t.Helper()
	if prefix, open := strings.CutSuffix(want, "…"); got != want && (!open || !strings.HasPrefix(got, prefix)) {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

func TestWhatTheVendorsOwnCodeSends(t *testing.T) {
	const (
		march    = "2026-03-15T12:00:00Z"
		november = "2023-11-14T22:13:20Z"
		rapyd    = "api_key=rak_0001 secret=made-up-rapyd-secret"
		paytrail = "merchant_id=555001 secret=made-up-pt-secret"
	)
	for _, c := range [][5]string{
		{"valid-rapyd-webhook", "rapyd callback", rapyd, march, "valid"},
		{"valid-paytrail-sha512", "paytrail", paytrail, march, "valid algorithm=sha512"},
		{"valid-paytrail-callback", "paytrail callback", paytrail, march, "valid"},
		{"valid-worldline-webhook", "worldline callback", "key_id=kid-0001 secret=made-up-wl-secret", march, "valid"},
		{"valid-cybersource-listed-order", "cybersource", "secret=YWJj", november, "valid"},
		{"passed-rapyd-spaced-json", "rapyd", rapyd, march, "valid warning: Rapyd refuses JSON with spaces…"},
		{"passed-rapyd-trailing-zero", "rapyd", rapyd, march, "valid warning: Rapyd refuses a number with a trailing zero…"},
		{"passed-rapyd-200s-old", "rapyd", rapyd, march, "error: the time in timestamp is 3m20s old, and the tolerance is 1m0s"},
		{"passed-fiserv-1h-old", "fiserv", "secret=made-up-fs-secret", march, "error: the time in Timestamp is 1h0m0s old…"},
		{"passed-cybersource-utc", "cybersource", "secret=bWFkZS11cC1jeWJlcnNvdXJjZS1rZXktMzItYnl0ZXM=", march, "valid warning: The date ends in UTC…"},
		{"sdk-worldline-direct-get", "worldline", "secret=s", november, "valid type_without_body=empty"},
		{"sdk-worldline-encoded-query", "worldline", "secret=s", november, "valid query_form=encoded…"},
		{
			"sdk-cybersource-python-jwt", "cybersource-jwt", "secret=c2FuZGJveC1jeWJlcnNvdXJjZS1zZWNyZXQtMDAwMDE=",
			"2026-12-20T04:18:17Z", "valid digest_claim=digestAlgorithm method_case=upper",
		},
	} {
		t.Run(c[0], func(t *testing.T) {
			name, callback := strings.CutSuffix(c[1], " callback")
			at, _ := time.Parse(time.RFC3339, c[3])
			params := eval.Params{Variables: variables(t, pairs(c[2])), Time: at, Callback: callback}
			wantOutcome(t, outcome(builtin(t, name).Verify(received(t, c[0]), params)), c[4])
		})
	}
}

func TestTheFormsOfIxopaysPHPClient(t *testing.T) {
	password := "pw"
	for range 10 {
		password = fmt.Sprintf("%x", sha1.Sum([]byte(password)))
	}
	const date = "Tue, 02 Jan 2024 03:04:05 UTC"
	mac := hmac.New(sha512.New, []byte("s"))
	fmt.Fprintf(mac, "POST\n%x\nmultipart/form-data\n%s\n/upload", sha512.Sum512(nil), date)
	upload := message{Method: "POST", URL: "https://pay.test/upload", Body: "--b\r\n\r\nfile\r\n--b--", Headers: map[string]string{
		"Authorization": "Basic " + base64.StdEncoding.EncodeToString([]byte("u:"+password)),
		"Content-Type":  "multipart/form-data; boundary=b",
		"Date":          date,
		"X-Signature":   base64.StdEncoding.EncodeToString(mac.Sum(nil)),
	}}
	params := eval.Params{Variables: variables(t, pairs("username=u password=pw secret=s")), Time: noon}
	verified, err := builtin(t, "ixopay").Verify(upload.request(), params)
	wantOutcome(t, outcome(verified, err), "valid password_form=hashed multipart=without-body")
	if shown := fmt.Sprint(verified); strings.Contains(shown, password) || !strings.Contains(shown, "[body]") {
		t.Errorf("the result is %s", shown)
	}
	params.Variables["password"] = eval.Plain("another")
	wantOutcome(t, outcome(builtin(t, "ixopay").Verify(upload.request(), params)), "error: Authorization does not hold the expected password")
}

func TestAStreamedUploadToS3(t *testing.T) {
	const payload, scope = "STREAMING-UNSIGNED-PAYLOAD-TRAILER", "20240102/eu-west-1/s3/aws4_request"
	const listed = "host;x-amz-content-sha256;x-amz-date"
	canonical := "PUT\n/a(1)\n\nhost:b.test\nx-amz-content-sha256:" + payload + "\nx-amz-date:20240102T030405Z\n\n" + listed + "\n" + payload
	key := []byte("AWS4s")
	for _, text := range append(strings.Split(scope, "/"), "AWS4-HMAC-SHA256\n20240102T030405Z\n"+scope+"\n"+hex.EncodeToString(sha256Of(canonical))) {
		mac := hmac.New(sha256.New, key)
		mac.Write([]byte(text))
		key = mac.Sum(nil)
	}
	upload := message{Method: "PUT", URL: "https://b.test/a(1)", Body: "4\r\ndata\r\n0\r\n\r\n", Headers: map[string]string{
		"X-Amz-Content-Sha256": payload,
		"X-Amz-Date":           "20240102T030405Z",
		"Authorization":        fmt.Sprintf("AWS4-HMAC-SHA256 Credential=k/%s, SignedHeaders=%s, Signature=%x", scope, listed, key),
	}}
	verified, err := builtin(t, "aws-sigv4").Verify(upload.request(), eval.Params{Variables: variables(t, pairs("secret=s")), Time: noon})
	wantOutcome(t, outcome(verified, err), "valid s3_path=as-sent")
	wantOutcome(t, strings.Join(verified.Uncovered, ", "), "body")
}
