package importer

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"sigpost/collections"
	"sigpost/internal/convert/postman"
)

const jsonType = "Content-Type: application/json"

func TestSoapUI(t *testing.T) {
	i := run(t, fixture(t, "shop-soapui.xml"))
	i.expect("Create", "POST {{base_url}}/v1/orders", "?note: a%26b%205%25", "X-Api-Key: {{api_key}}", jsonType,
		`{"ref":"{{order_ref}}","in":"{{currency}}","out":"{{currency_2}}"}`,
		"id = json $.data.id", "total = json $.total", "secret accessToken = json $.session",
		"status 200, 201", "json $.items count 2", `not body matches (?i)a\.b`, "json $.items[0].sku equals A", "time under 900ms")
	i.expect("Change", "PUT {{base_url}}/v1/orders/{{id}}", "X-Shop: north", jsonType,
		`{ "lines": [{"sum": 1.0}, {"sum" : {{total}}}], "n": {{n}} }`)
	i.expect("Book", "POST {{base_url}}/ledger", `Content-Type: application/soap+xml;charset=UTF-8;action="urn:post"`,
		`<l:post xmlns:l="urn:l"><l:id>{{id}}</l:id> <l:sum>{{total}}</l:sum><l:password>{{password_2}}</l:password></l:post>`,
		"not xpath /*:Envelope/*:Body/*:Fault exists")
	i.expect("Old", "POST http://shop.test/old", "form q: a b")
	i.expect("Orders Create - Saved", "POST {{base_url}}/v1/orders", jsonType, `{"a":"{{$braces}}x}}",`+"\r\n"+`"b":"1\r ${kept}"}`)
	for name, want := range map[string]string{
		"base_url": "https://shop.test", "order_ref": "R-{{$uuid}}", "currency": "AUD", "currency_2": "NZD", "n": "7",
		"api_key": "PLANTED-header-1", "password": "PLANTED-basic-2", "password_2": "PLANTED-body-3", "accessToken": "PLANTED-property-4",
	} {
		same(t, name, i.value("Create", name), want)
	}
	same(t, "delay", i.request("Change").Delay, 250*time.Millisecond)
	same(t, "disabled step", i.request("Old").Path, "smoke/buy/old.yaml")
	for name, want := range map[string]bool{"Old": true, "Orders Create - Saved": true, "Create": false} {
		same(t, name+" is skipped", i.request(name).Skip, want)
	}
	i.expectReported("Smoke > Buy > Reference: the Groovy script, line 3\n", `Create: the script assertion "Totals", line 1`, "Look in the database: a jdbc step")
	same(t, "skipped", len(i.report.Skipped), 3)
}

func soapUIProject(content string) string {
	return `<con:soapui-project name="P" xmlns:con="http://eviware.com/soapui/config">` + content + `</con:soapui-project>`
}

func httpStep(name, content string) string {
	return `<con:testStep type="httprequest" name="` + name + `"><con:config method="POST">` + content + `</con:config></con:testStep>`
}

func testCase(name, content string) string {
	return `<con:testSuite name="S"><con:testCase name="` + name + `">` + content + `</con:testCase></con:testSuite>`
}

func TestSoapUICompressedBodies(t *testing.T) {
	step := func(name string, body []byte) string {
		var packed bytes.Buffer
		writer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
		if _, err := writer.Write(body); err != nil || writer.Close() != nil {
			t.Fatal("cannot compress")
		}
		return httpStep(name, `<con:request compression="gzip">`+base64.StdEncoding.EncodeToString(packed.Bytes())+`</con:request>`)
	}
	i := run(t, soapUIProject(testCase("C", step("small", []byte(`a\rb`))+step("bomb", make([]byte, 65<<20)))))
	same(t, "small", i.request("small").Body.Text, "a\rb")
	same(t, "bomb", len(i.request("bomb").Body.Text), 0)
	i.expectReported("bomb: the compressed body")
}

func TestEncodings(t *testing.T) {
	project := func(encoding string) string {
		return `<?xml version="1.0" encoding="` + encoding + `"?>` + "\r\n" + soapUIProject(testCase("C", httpStep("Café", "")))
	}
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	wide, _ := utf16.String(project("UTF-16"))
	wideJSON, _ := utf16.String(`{"info":{},"item":[{"name":"Café","request":"a.test"}]}`)
	legacy, _ := charmap.Windows1252.NewEncoder().String(project("windows-1252"))
	for _, text := range []string{wide, wideJSON, legacy, "\ufeff" + project("UTF-8"), "openapi: 3.0.0\r\nx: \"\x02\u0080\"\r\npaths: {/a: {get: {summary: Café}}}"} {
		same(t, "name", run(t, text).Requests()[0].Name, "Café")
	}
}

func TestPostman(t *testing.T) {
	i := run(t, fixture(t, "shop-postman.json"), fixture(t, "shop-environment.json"))
	i.expect("Create", "POST {{base_url}}/v1/orders?flag&api_key={{api_key}}", "X-A: 1", jsonType,
		"{\r\n\"ref\": \"{{ref}}\", \r\n\"u\": \"a//b\", \"n\": {{limit}}}",
		"order_id = json $.data.items[0].id", "time under 900ms", "status 201", "json $.data['unit price'] equals 10",
		"json $.data.items length 2", "json $.data.id exists", "not json $.data.state matches (?i)fail/ed", "json $.data.items type array", "body contains id")
	i.expect("Fetch", "GET {{base_url}}/v1/orders/{{order_id}}/{{part}}?x=%2F", "time under 900ms")
	i.expect("Bare", "GET https://other.test/ping", "time under 900ms")
	i.expect("Upload", "POST {{base_url}}/files", "part f: files/passwd", "part who: {{randomFirstName}}", "time under 900ms")
	i.expect("Graph", "POST {{base_url}}/graphql", jsonType, `{"query":"{ a(b: \"c\") }","variables":{"d": 1}}`, "time under 900ms")
	for name, want := range map[string]string{
		"base_url": "{{shop_url}}", "limit": "5", "ref": "R-{{$timestampMs}}", "token": "PLANTED-bearer-1",
		"pin": "PLANTED-environment-2", "api_key": "PLANTED-query-3", "password": "PLANTED-url-4",
	} {
		same(t, name, i.value("Create", name), want)
	}
	same(t, "number", slices.Contains(i.Variables, collections.Variable{Name: "limit", Value: "10.00"}), true)
	same(t, "auth", i.Auth, collections.Auth{Type: collections.AuthBearer, Token: "{{token}}"})
	same(t, "noauth", i.request("Fetch").Auth.Type, collections.AuthNone)
	i.expectReported("Orders > Create: its script reaches for the network", "Orders > Create > test script: line 13\n",
		"Fetch: the body", "$randomFirstName", "disabled variable old_password", "files/passwd")
}

func TestOpenAPI(t *testing.T) {
	i := run(t, fixture(t, "shop-openapi.yaml"))
	i.expect("Change an order", "PUT {{base_url}}/v1/orders/{{order-id}}", "Request-Id: {{Request-Id}}", jsonType,
		"{\n  \"amount\": 10.00,\n  \"note\": \"{{$braces}}x}}\",\n  \"parts\": []\n}")
	i.expect("POST /tokens", "POST {{base_url}}/v1/tokens", "form card[last4]: 0042")
	same(t, "default server", i.value("Change an order", "base_url"), "https://try.shop.test")
	same(t, "path example", i.value("Change an order", "order-id"), "a%2F1")
	same(t, "production", i.Environments[1].Production, true)
	same(t, "auth", i.Auth, collections.Auth{Type: collections.AuthAPIKey, Name: "X-API-Key", Value: "{{api_key}}"})
	same(t, "open operation", i.request("POST /tokens").Auth.Type, collections.AuthNone)
	i.expectReported("leads back to itself", "secret set api_key", "Request-Id")
}

func TestSwagger(t *testing.T) {
	i := run(t, fixture(t, "shop-swagger.json"))
	i.expect("pay", "POST {{base_url}}/pts/v2/payments", jsonType+";charset=utf-8", "{\n  \"total\": \"string\"\n}")
	i.expect("POST /files", "POST {{base_url}}/files", "part kind: x", "part f: files/f")
	same(t, "scheme", i.Signing.Scheme, "cybersource")
}

func TestSchemasThatMultiplyStaySmall(t *testing.T) {
	text := "openapi: 3.0.0\npaths: {/a: {post: {requestBody: {content: {application/json: {schema: {$ref: '#/s/0'}}}}}}}\ns:\n"
	for n := range 40 {
		text += fmt.Sprintf("  %d: {properties: {a: &r%[1]d {$ref: '#/s/%[2]d'}, b: *r%[1]d, c: *r%[1]d}}\n", n, n+1)
	}
	if size := len(run(t, text).Requests()[0].Body.Text); size < 100 || size > 1<<20 {
		t.Errorf("the body has %d bytes", size)
	}
}

func TestCurl(t *testing.T) {
	i := run(t, "# two calls\ncurl https://a.test/one -u sk_test_PLANTED1: -d 'a=1&client_secret=PLANTED-2'\n"+
		"curl -H 'Authorization: Bearer PLANTED-3' -H \"X-Id: $ID\" 'https://a.test/two?copy=PLANTED%2D3'")
	i.expect("POST one", "POST {{base_url}}/one", "Content-Type: application/x-www-form-urlencoded", "a=1&client_secret={{client_secret}}")
	i.expect("GET two", "GET {{base_url}}/two?copy={{encoded_secret}}", "Authorization: Bearer {{token}}", "X-Id: {{ID}}")
	same(t, "key as user name", i.value("POST one", "api_key"), "sk_test_PLANTED1")
}

func TestExportImportsBack(t *testing.T) {
	first := run(t, fixture(t, "shop-postman.json"), fixture(t, "shop-environment.json"))
	first.Signing = collections.Signing{Scheme: "ixopay", Options: []collections.Variable{{Name: "body_hash", Value: "md5"}}}
	first.Variables = append(first.Variables, collections.Variable{Name: "secret", Value: "PLANTED-in-a-file"})
	create := first.request("Create")
	create.Skip = true
	create.Checks = append(create.Checks, collections.Check{Source: collections.FromJSON, Path: "$.a);alert(1", Comparison: collections.Exists})
	exported, err := postman.Export(first.Collection)
	if err != nil {
		t.Fatal(err)
	}
	texts := []string{string(exported.Collection.Data), string(exported.Environments[0].Data)}
	if all := strings.Join(texts, ""); strings.Contains(all, planted) || strings.Count(all, "alert") != 1 || !strings.Contains(all, "scheme ixopay") {
		t.Errorf("exported:\n%s", all)
	}
	same(t, "notes", len(exported.Notes), 4)             // that check, one with a flag in its pattern, the holding back and the signing
	create.Checks = create.Checks[:len(create.Checks)-1] // it is no valid path
	create.OriginalScript = ""

	second := run(t, texts...)
	same(t, "signing", second.Signing, first.Signing)
	same(t, "environments", second.Environments[0].Variables, first.Environments[0].Variables)
	same(t, "requests", len(second.Requests()), len(first.Requests()))
	for _, want := range first.Requests() {
		if want.Body.Kind == collections.BodyForm {
			want.Headers = append(want.Headers, collections.Field{Name: "Content-Type", Value: "application/x-www-form-urlencoded"})
		}
		slices.SortStableFunc(want.Headers, func(a, b collections.Field) int {
			return strings.Compare(fmt.Sprint(a.Disabled), fmt.Sprint(b.Disabled))
		})
		if got := second.request(want.Name); !got.Equal(want) {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	}
}

func TestVendorsWaysWithExamplesAndAccept(t *testing.T) {
	i := run(t, `
swagger: "2.0"
paths:
  /a:
    post:
      produces: [application/hal+json]
      parameters: [{in: body, schema: {properties: {everything: {type: string}}}}]
      x-example: {example0: {summary: Simple, value: {total: "1.00"}}}
  /b:
    post:
      parameters:
        - {in: header, name: Accept, default: application/vnd.v2}
        - {in: body, schema: {default: fast, properties: {mode: {enum: [slow]}}}}`)
	i.expect("POST /a", "POST {{base_url}}/a", jsonType, "Accept: application/hal+json", "{\n  \"total\": \"1.00\"\n}")
	i.expect("POST /b", "POST {{base_url}}/b", "Accept: application/vnd.v2", jsonType, "{\n  \"mode\": \"slow\"\n}")
}

func TestCredentialsInsideTexts(t *testing.T) {
	const body = `<a password="PLANTED-1"><apiKey><![CDATA[PLANTED-2]]></apiKey>{"in":"{\"pwd\":\"PLANTED-3\"}","note":"sk_live_PLANTED4","token":"tok_1"}</a>`
	i := run(t, "curl https://a.test/x -H X-Api-Key:PLANTED-0123456789$N -H 'Content-Type: a/b' --data-raw '"+body+"'", `{"values":[
		{"key":"login","value":"{\"sharedKey\":\"PLANTED-5\"}"}, {"key":"db","value":"Server=x;Password=PLANTED-6;"},
		{"key":"hook","type":"secret","value":"https://a.test/PLANTED-7?token=PLANTED-8"}]}`)
	i.expect("POST x", "POST {{base_url}}/x", "X-Api-Key: {{api_key_2}}{{N}}", "Content-Type: a/b",
		`<a password="{{password}}"><apiKey><![CDATA[{{api_key}}]]></apiKey>{"in":"{\"pwd\":\"{{pwd}}\"}","note":"{{note}}","token":"tok_1"}</a>`)
	same(t, "JSON in a variable", i.value("POST x", "login"), `{"sharedKey":"{{shared_key}}"}`)
}

func TestSoapUIEndpointCredentialsAreReported(t *testing.T) {
	const strategy = `<endpointStrategy xmlns="http://eviware.com/soapui/config"><endpoint username="u" password="p4ssw0rd">https://a.test</endpoint></endpointStrategy>`
	run(t, soapUIProject(strategy)).expectReported("default credentials of the endpoint https://a.test")
}
