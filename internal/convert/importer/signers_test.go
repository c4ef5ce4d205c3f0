package importer

import (
	"crypto"
	"crypto/hmac"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"strings"
)

// The values that every signer below is tried with.
const (
	signerSecret = "PLANTEDs3cr3tK3y" // also valid as Base64
	signerNonce  = "00112233445566778899aabbccddeeff"
	signerTime   = "2024-01-02T03:04:05.678Z"
)

// signer is a Postman script of a common kind, and what it must come to.
type signer struct {
	script string
	// request is as it is imported, and edited as the user then changes it: a
	// method and a target, header lines, a blank line and a body.
	request, edited string
	// other is one more request that the script can sign, for Postman's own runner.
	other string
	// builtin is the scheme that it must be taken for, if any.
	builtin string
	// want lists texts that the edited request must hold once it is signed.
	want []string
}

func digest(hash crypto.Hash, text string) []byte {
	h := hash.New()
	h.Write([]byte(text))
	return h.Sum(nil)
}

func macWith(hash crypto.Hash, key []byte, text string) []byte {
	h := hmac.New(hash.New, key)
	h.Write([]byte(text))
	return h.Sum(nil)
}

func mac(text string) []byte { return macWith(crypto.SHA256, []byte(signerSecret), text) }

func b64(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

func token(header, claims string) string {
	encode := base64.RawURLEncoding.EncodeToString
	text := encode([]byte(header)) + "." + encode([]byte(claims))
	return text + "." + encode(mac(text))
}

func signers() map[string]signer {
	decoded, _ := base64.StdEncoding.DecodeString(signerSecret)
	return map[string]signer{
		"branches on the method": {
			script: `const ts = Math.round(Date.now() / 1000);
				const rest = pm.request.method === 'GET' ? pm.request.url.getQueryString() : pm.request.body.raw;
				pm.environment.set('ts', ts);
				pm.environment.set('sig', CryptoJS.HmacSHA256(ts + pm.environment.get('shop') + rest, pm.environment.get('hush')).toString());`,
			request: "POST /pay\nX-Time: {{ts}}\nX-Sign: v1={{sig}}\n\n{\"a\": 1}",
			edited:  "GET /list?b=2&a=1",
			other:   "GET /list?b=2&a=x,y\nX-Time: {{ts}}\nX-Sign: v1={{sig}}",
			want:    []string{"X-Time: 1704164645", "X-Sign: v1=" + hex.EncodeToString(mac("1704164645acmeb=2&a=1"))},
		},
		"sorts and encodes the query": {
			script: `const all = {timestamp: Date.now()};
				pm.request.url.query.each(p => { if (!['sign', 'timestamp'].includes(p.key) && p.value) all[p.key] = p.value });
				const text = Object.keys(all).sort().map(k => k + '=' + encodeURIComponent(all[k])).join('&');
				postman.setGlobalVariable('stamp', all.timestamp);
				postman.setGlobalVariable('sign', CryptoJS.MD5(text + '&key=' + environment.hush).toString().toUpperCase());`,
			request: "GET /orders?status=open&timestamp={{stamp}}&sign={{sign}}",
			edited:  "GET /orders?z=a@b&empty=&c=1",
			other:   "GET /orders?z=a@b(c)&Y=&c=1&timestamp={{stamp}}&sign={{sign}}",
			want: []string{"&timestamp=1704164645678&sign=" +
				strings.ToUpper(hex.EncodeToString(digest(crypto.MD5, "c=1&timestamp=1704164645678&z=a%40b&key="+signerSecret)))},
		},
		"walks the members and signs in the body": {
			script: `const body = JSON.parse(pm.request.body.raw);
				body.merchant = pm.variables.get('shop');
				const text = require('lodash').sortBy(Object.keys(body)).map(k => body[k]).join('|');
				body.hash = CryptoJS.HmacSHA256(text, pm.variables.get('hush')).toString(CryptoJS.enc.Base64);
				pm.request.body.update(JSON.stringify(body));`,
			request: "POST /pay\nContent-Type: application/json\n\n{\"amount\": \"1.00\"}",
			edited:  "POST /pay\n\n{\"z\":7,\"currency\":\"EUR\"}",
			other:   "PUT /pay\n\n{\"z\": 7, \"name\": \"Zoë & co\"}",
			want:    []string{`{"z":7,"currency":"EUR","merchant":"acme","hash":"` + b64(mac("EUR|acme|7")) + `"}`},
		},
		"signs the headers that are there": {
			script: `const date = require('moment').utc().format('ddd, DD MMM YYYY HH:mm:ss [GMT]');
				const values = ['content-type', 'x-org', 'x-trace'].map(name => pm.request.headers.get(name)).filter(Boolean);
				const text = [pm.request.method, pm.request.url.getPath(), ...values, date].join('\n');
				const key = CryptoJS.enc.Base64.parse(pm.variables.get('hush'));
				pm.request.headers.upsert({key: 'Date', value: date});
				pm.request.headers.upsert({key: 'Authorization', value: 'ACME ' + CryptoJS.HmacSHA512(text, key).toString(CryptoJS.enc.Base64)});`,
			request: "POST /pay\nContent-Type: application/json\nX-Org: 7\n\n{}",
			edited:  "GET /a/b\nX-Trace: t1",
			other:   "DELETE /a/b?c=d\nX-Trace: t1",
			want:    []string{"Authorization: ACME " + b64(macWith(crypto.SHA512, decoded, "GET\n/a/b\nt1\nTue, 02 Jan 2024 03:04:05 GMT"))},
		},
		"spells out its path and body, and has its key in its text": {
			script: `var word = '` + signerSecret + `', path = '/v2/refunds', payload = '{"amount":5}';
				var nonce = CryptoJS.lib.WordArray.random(16).toString();
				var mac = CryptoJS.algo.HMAC.create(CryptoJS.algo.SHA256, word);
				mac.update('POST ' + path + ' ' + nonce + ' ');
				mac.update(CryptoJS.SHA256(payload).toString());
				pm.request.headers.add({key: 'X-Auth', value: nonce + ':' + mac.finalize()});`,
			request: "POST /v2/refunds\n\n{\"amount\":5}",
			edited:  "PUT /v2/other\n\n{\"amount\":6}",
			other:   "POST /v2/refunds\nAccept: text/plain\n\n{\"amount\":5}",
			want: []string{"X-Auth: " + signerNonce + ":" +
				hex.EncodeToString(mac("PUT /v2/other "+signerNonce+" "+hex.EncodeToString(digest(crypto.SHA256, `{"amount":6}`))))},
		},
		"makes a token with a nonce of its own": {
			script: `const part = o => Buffer.from(JSON.stringify(o)).toString('base64').replace(/=/g, '').replace(/\+/g, '-').replace(/\//g, '_');
				let id = '';
				while (id.length < 32) id += Math.floor(Math.random() * 16).toString(16);
				const now = Math.floor(Date.now() / 1000);
				const text = part({alg: 'HS256'}) + '.' + part({iss: pm.variables.get('shop'), iat: now, exp: now + 300, jti: id});
				const sig = CryptoJS.HmacSHA256(text, pm.variables.get('hush')).toString(CryptoJS.enc.Base64);
				pm.variables.set('jwt', text + '.' + sig.replace(/=/g, '').replace(/\+/g, '-').replace(/\//g, '_'));`,
			request: "GET /me\nAuthorization: Bearer {{jwt}}",
			edited:  "GET /you",
			other:   "POST /you\nAuthorization: Bearer {{jwt}}\n\n{}",
			want:    []string{"Bearer " + token(`{"alg":"HS256"}`, `{"iss":"acme","iat":1704164645,"exp":1704164945,"jti":"`+signerNonce+`"}`)},
		},
		"sorts its own values in among the query": {
			script: `const own = {oauth_key: pm.variables.get('shop'), oauth_time: Math.floor(Date.now() / 1000), oauth_version: '1.0'};
				const all = {...pm.request.url.query.toObject(), ...own};
				const list = Object.keys(all).sort().map(k => k + '=' + all[k]).join('&');
				const text = [pm.request.method, pm.request.url.getPath(), list].map(encodeURIComponent).join('&');
				own.oauth_signature = CryptoJS.HmacSHA256(text, pm.variables.get('hush') + '&').toString();
				pm.request.headers.add({key: 'Authorization', value: 'OAuth ' + Object.entries(own).map(e => e[0] + '="' + e[1] + '"').join(', ')});`,
			request: "GET /a?page=1",
			edited:  "GET /b?z=1&a=2",
			other:   "DELETE /b/c?z=1&a=2",
			want: []string{`OAuth oauth_key="acme", oauth_time="1704164645", oauth_version="1.0", oauth_signature="` + hex.EncodeToString(macWith(crypto.SHA256,
				[]byte(signerSecret+"&"), "GET&%2Fb&a%3D2%26oauth_key%3Dacme%26oauth_time%3D1704164645%26oauth_version%3D1.0%26z%3D1"))},
		},
		"hashes the variables that its body is made of": {
			script: `pm.variables.set('ref', pm.variables.replaceIn('{{$randomInt}}'));
				pm.variables.set('sum', CryptoJS.SHA256(['shop', 'ref', 'hush'].map(name => pm.variables.get(name)).join('')).toString());`,
			request: "POST /pay\n\n{\"shop\":\"{{shop}}\",\"ref\":\"{{ref}}\",\"sum\":\"{{sum}}\"}",
			edited:  "POST /pay\n\n{\"note\":\"x\",\"ref\":\"7\",\"shop\":\"other\"}",
			other:   "PUT /b\n\n{\"note\":1,\"sum\":\"{{sum}}\",\"ref\":\"{{ref}}\",\"shop\":\"{{shop}}\"}",
			want:    []string{`"sum":"` + hex.EncodeToString(digest(crypto.SHA256, "other7"+signerSecret))},
		},
		"signs a form": {
			script: `const fields = pm.request.body.urlencoded.filter(f => f.key !== 'mac').map(f => f.key + f.value).sort();
				pm.variables.set('mac', CryptoJS.HmacSHA256(fields.join(''), pm.variables.get('hush')).toString());`,
			request: "POST /pay\n\namount=10&mac={{mac}}",
			edited:  "POST /pay\n\nnote=two words&amount=12",
			other:   "POST /pay\n\nnote=Zoë, two words&amount=12&mac={{mac}}",
			want:    []string{"mac=" + hex.EncodeToString(mac("amount12notetwo words"))},
		},
		"is a built-in scheme": {
			script: `const id = pm.variables.replaceIn('{{$guid}}'), now = Date.now(), key = pm.variables.get('shop');
				const mac = CryptoJS.HmacSHA256(key + id + now + pm.request.body.toString(), pm.variables.get('hush'));
				for (const [name, value] of Object.entries({id, now, mac: CryptoJS.enc.Base64.stringify(mac)})) pm.variables.set(name, value);`,
			request: "POST /charges\nApi-Key: {{shop}}\nClient-Request-Id: {{id}}\nTimestamp: {{now}}\nAuth-Token-Type: HMAC\nAuthorization: {{mac}}\n\n{}",
			edited:  "POST /charges\n\n{\"a\":1}",
			other:   "PUT /c\nApi-Key: {{shop}}\nClient-Request-Id: {{id}}\nTimestamp: {{now}}\nAuth-Token-Type: HMAC\nAuthorization: {{mac}}\n\n{\"é\": 1}",
			builtin: "fiserv",
			want:    []string{"Authorization: " + b64(mac("acme"+signerNonce+`1704164645678{"a":1}`))},
		},
	}
}

// written is a request in the form of [signer.request].
type written struct {
	method, target, body string
	headers              []header
}

func parseWritten(text string) written {
	var w written
	head, body, _ := strings.Cut(text, "\n\n")
	lines := strings.Split(head, "\n")
	w.body = body
	w.method, w.target, _ = strings.Cut(lines[0], " ")
	for _, line := range lines[1:] {
		name, value, _ := strings.Cut(line, ": ")
		w.headers = append(w.headers, header{name, value})
	}
	return w
}

// form returns the fields of a body that is not JSON.
func (w written) form() []header {
	var fields []header
	if !strings.HasPrefix(w.body, "{") {
		for pair := range strings.FieldsFuncSeq(w.body, func(r rune) bool { return r == '&' }) {
			name, value, _ := strings.Cut(pair, "=")
			fields = append(fields, header{name, value})
		}
	}
	return fields
}

type object = map[string]any

func postmanItem(name, script, request string) object {
	w := parseWritten(request)
	body := object{"mode": "raw", "raw": w.body}
	if w.form() != nil {
		body = object{"mode": "urlencoded", "urlencoded": w.form()}
	}
	return object{
		"name":    name,
		"event":   []object{{"listen": "prerequest", "script": object{"exec": strings.Split(script, "\n")}}},
		"request": object{"method": w.method, "url": "{{host}}" + w.target, "header": w.headers, "body": body},
	}
}

func signerVariables(host string) []header {
	return []header{{"host", host}, {"shop", "acme"}, {"hush", signerSecret}}
}

func postmanCollection(host string, items ...object) string {
	text, _ := json.Marshal(object{"info": object{"name": "Acme"}, "variable": signerVariables(host), "item": items})
	return string(text)
}

// collection returns a Postman collection whose request R has the signer's script.
func (s signer) collection(host string) string {
	text := postmanCollection(host, postmanItem("R", s.script, s.request))
	if !strings.Contains(s.script, "hush") { // nothing then shows that it is a secret
		return strings.Replace(text, `"`+signerSecret+`"`, `""`, 1)
	}
	return text
}
