title: Go
file: main.go
verifier_file: verifier.go

indent: "\t"
comment: //
gofmt: true
wrap: {width: 110, comma: true, operator: trailing}
hold_lists: true
locals: camel
fields: pascal
initialisms: api id url http json xml jwt jwe rsa iv uuid
reserved: >-
  break case chan const continue default defer else fallthrough for func go goto if import interface map package range
  return select struct switch type var any append bool byte cap copy error false int len make max min new nil string true
  req creds now nonce err main example send tolerance
rename: {url: u, headers: header}
types: {text: string, bytes: "[]byte", bool: bool, headers: http.Header, pairs: "[]pair", time: time.Time, list: "[]string"}
body: bytes
strings_hold_bytes: true
any_header: true
strings:
  - {open: '"', close: '"', byte: '\x%02x', escapes: {'"': '\"', '\': '\\', "\n": '\n', "\r": '\r', "\t": '\t'}}
  - {open: "`", close: "`", forbids: "`"}
time_layout: {"%Y": "2006", "%m": "01", "%d": "02", "%H": "15", "%M": "04", "%S": "05", "%a": Mon, "%b": Jan, T: T, Z: Z}
words:
  hash: {md5: md5.New, sha1: sha1.New, sha256: sha256.New, sha384: sha512.New384, sha512: sha512.New}
  cipher: {aes: aes.NewCipher, des3: newTripleDES}
  attribute: {CN: CommonName, serialNumber: SerialNumber}

imports:
  aes.: '"crypto/aes"'
  base64.: '"encoding/base64"'
  big.: '"math/big"'
  bytes.: '"bytes"'
  cipher.: '"crypto/cipher"'
  cmp.: '"cmp"'
  context.: '"context"'
  crc32.: '"hash/crc32"'
  crypto.: '"crypto"'
  des.: '"crypto/des"'
  ecdsa.: '"crypto/ecdsa"'
  ed25519.: '"crypto/ed25519"'
  errors.: '"errors"'
  fmt.: '"fmt"'
  hash.: '"hash"'
  hex.: '"encoding/hex"'
  hmac.: '"crypto/hmac"'
  http.: '"net/http"'
  io.: '"io"'
  json.: '"encoding/json"'
  md5.: '"crypto/md5"'
  os.: '"os"'
  pem.: '"encoding/pem"'
  rand.: '"crypto/rand"'
  regexp.: '"regexp"'
  rsa.: '"crypto/rsa"'
  sha1.: '"crypto/sha1"'
  sha256.: '"crypto/sha256"'
  sha512.: '"crypto/sha512"'
  slices.: '"slices"'
  strconv.: '"strconv"'
  strings.: '"strings"'
  time.: '"time"'
  url.: '"net/url"'
  x509.: '"crypto/x509"'
  xml.: '"encoding/xml"'

forms:
  variable: "{{.name}}"
  let: "{{.name}} := {{.value}}"
  let_checked: |-
    {{.name}}, err := {{.value}}
    if err != nil {
    	return {{if within "sign"}}Request{}, {{else if within "open"}}nil, {{end}}err
    }
  set: "{{.name}} = {{.value}}"
  declare: var {{.name}} {{.type}}
  if: if {{.condition}} {
  else_if: "} else if {{.condition}} {"
  else: "} else {"
  end_if: "}"
  each: for _, {{.name}} := range {{.list}} {
  end_each: "}"
  fail: return {{if within "sign"}}Request{}, {{else if within "open"}}nil, {{end}}errors.New({{.message}})
  return_request: "return Request{Method: req.Method, URL: {{.url}}, Header: {{.headers}}, Body: {{.body}}}, nil"
  return_body: return {{.body.Bytes}}, nil

  "true": "true"
  "false": "false"
  and: "{{.left}} && {{.right}}"
  or: "{{.left}} || {{.right}}"
  not: "!{{.value}}"
  present: '{{if .value.IsBytes}}len({{.value}}) > 0{{else}}{{.value}} != ""{{end}}'
  present | not: '{{if .value.IsBytes}}len({{.value}}) == 0{{else}}{{.value}} == ""{{end}}'
  either: cmp.Or({{.first}}, {{.second}})
  failure: {code: '"", errors.New({{.message}})', checked: true}

  utf8: "[]byte({{.text}})"
  from_utf8: string({{.data}})
  concat: '{{.pieces.Join " + "}}'
  concat_bytes: slices.Concat({{.pieces}})
  list: '[]string{{"{"}}{{.items}}}'
  growing_list: '[]string{{"{"}}{{.items}}}'
  append: "{{.list}} = append({{.list}}, {{.items}})"
  join: strings.Join({{.list}}, {{.separator}})
  split_list: splitList({{.text}}, {{.separator}})
  is_empty_list: len({{.list}}) == 0

  credential: creds.{{.name}}
  request_method: req.Method
  request_body: req.Body
  given_body: body
  request_headers: cloneHeader(req.Header)
  request_url: {code: parseURL(req.URL), checked: true}
  received_url: {code: splitURL(req.URL), checked: true}
  now: now
  nonce: nonce

  url_protocol: "{{.url}}.Scheme"
  url_host: "{{.url}}.Host"
  url_path: "{{.url}}.EscapedPath()"
  url_query: "{{.url}}.RawQuery"
  url_target: "{{.url}}.RequestURI()"
  url_text: "{{.url}}.String()"
  with_query: withQuery({{.url}}, {{.query}})
  url_encode: urlEncode({{.data.Text}})
  url_decode: {code: "url.PathUnescape({{.text}})", checked: true}
  form_encode: formEncode({{.text}})
  drop_segments: dropSegments({{.path}}, {{.count}})
  clean_path: cleanPath({{.path}})

  has_param: hasParam({{.query}}, {{.names}})
  add_param: addParam({{.query}}, {{.name}}, {{.value}})
  param: {code: "getParam({{.query}}, {{.name}})", checked: true}
  without_params: withoutParams({{.query}}, {{.names}})
  without_empty_params: withoutEmptyParams({{.query}})
  sort_params: sortParams({{.query}})
  sort_params_fully: sortParamsFully({{.query}})
  normalize_params: {code: "normalizeParams({{.query}})", checked: true}

  form_pairs: {code: "formPairs({{.form}})", checked: true}
  pair_named: {code: "pairNamed({{.pairs}}, {{.name}})", checked: true}
  pair_name: "{{.pair}}.name"
  pair_value: "{{.pair}}.value"
  pairs_without: withoutNames({{.pairs}}, {{.names}})
  pairs_without_values: "withoutValues({{.pairs}}, {{.values}})"
  pairs_only: onlyNames({{.pairs}}, {{.patterns}})
  pairs_filled: withoutEmptyValues({{.pairs}})
  pairs_sorted: sortByName({{.pairs}})
  pairs_sorted_any_case: sortByNameInAnyCase({{.pairs}})
  pairs_upper: mapNames({{.pairs}}, upperASCII)
  pairs_lower: mapNames({{.pairs}}, lowerASCII)
  pairs_names: namesOf({{.pairs}})
  pairs_values: valuesOf({{.pairs}})
  pairs_join: joinPairs({{.pairs}}, {{.between}}, {{.separator}})
  pairs_url_encoded: encodePairs({{.pairs}}, urlEncode)
  pairs_form_encoded: encodePairs({{.pairs}}, formEncode)
  pairs_text: encodePairs({{.pairs}}, escapeMarks)

  get_header: "{{.headers}}.Get({{.name}})"
  has_header: "{{.headers}}.Values({{.name}}) != nil"
  has_header | not: "{{.headers}}.Values({{.name}}) == nil"
  set_header: "{{.headers}}.Set({{.name}}, {{.value}})"
  remove_header: "{{.headers}}.Del({{.name}})"
  with_header: withHeader({{.headers}}, {{.name}}, {{.value}})
  header_names: headerNames({{.headers}}, {{.patterns}})
  header_lines: headerLines({{.headers}}, {{.patterns}})

  is: "{{.text}} == {{.other}}"
  is | not: "{{.text}} != {{.other}}"
  starts_with: strings.HasPrefix({{.text}}, {{.other}})
  ends_with: strings.HasSuffix({{.text}}, {{.other}})
  contains: strings.Contains({{.text}}, {{.other}})
  is_ascii: isASCII({{.text}})
  matches: regexp.MustCompile({{.pattern}}).MatchString({{.text}})
  upper: strings.ToUpper({{.text}})
  lower: strings.ToLower({{.text}})
  upper_ascii: upperASCII({{.text}})
  lower_ascii: lowerASCII({{.text}})
  trim: strings.Trim({{.text}}, " \t\n\v\f\r")
  trim_prefix: strings.TrimPrefix({{.text}}, {{.prefix}})
  trim_suffix: strings.TrimSuffix({{.text}}, {{.suffix}})
  trim_end: strings.TrimRight({{.text}}, {{.char}})
  remove_whitespace: removeWhitespace({{.text}})
  squeeze_spaces: squeezeSpaces({{.text}})
  replace: strings.ReplaceAll({{.text}}, {{.old}}, {{.new}})
  before: strings.Split({{.text}}, {{.mark}})[0]
  after: textAfter({{.text}}, {{.mark}})
  split: pieceAt({{.text}}, {{.mark}}, {{.index}})
  first: "{{.value.Name}}[:min({{.count}}, len({{.value.Name}}))]"
  last: "{{.value.Name}}[max(0, len({{.value.Name}})-{{.count}}):]"
  skip: "{{.value.Name}}[min({{.count}}, len({{.value.Name}})):]"
  length: strconv.Itoa(len({{.data.AsIs}}))
  pad_left: strings.Repeat({{.char}}, max(0, {{.width}}-len({{.text.Name}}))) + {{.text}}
  pad_right: "{{.text.Name}} + strings.Repeat({{.char}}, max(0, {{.width}}-len({{.text}})))"

  json_string: jsonString({{.text}})
  json_escape: jsonEscape({{.text}})
  json_member: jsonMember({{.name}}, {{.value}})
  json_raw: {code: "jsonRaw({{.json}}{{.path.More}})", checked: true}
  spread_path: "strings.Split({{.path}}, \".\")..."
  json_field: {code: "jsonField({{.json}}{{.path.More}})", checked: true}
  json_scalar: {code: "jsonScalar({{.json}}{{.path.More}})", checked: true}
  json_pairs: {code: "jsonPairs({{.json}}{{.path.More}})", checked: true}
  json_items: {code: "jsonItems({{.json}}{{.path.More}})", checked: true}
  json_simple_pairs: {code: "jsonSimplePairs({{.json}}{{.path.More}})", checked: true}
  json_set: {code: "jsonSet({{.json}}, {{.raw}}{{.path.More}})", checked: true}
  flat_members: {code: "flatMembers({{.json}}, {{.opening}}, {{.closing}})", checked: true}
  minify_json: {code: "minifyJSON({{.json}})", checked: true}
  sort_json: {code: "sortJSON({{.json}})", checked: true}
  join_json: {code: "joinJSON({{.json}}, {{.between}}, {{.separator}})", checked: true}

  xml_field: {code: "xmlField({{.xml}}{{.path.More}})", checked: true}
  xml_set: {code: "xmlSet({{.xml}}, {{.value}}{{.path.More}})", checked: true}
  xml_add: {code: "xmlAdd({{.xml}}, {{.markup}}{{.path.More}})", checked: true}

  add_seconds: "{{.time}}.Add({{.count}} * time.Second)"
  add_milliseconds: "{{.time}}.Add({{.count}} * time.Millisecond)"
  format_time: "{{.time}}.UTC().Format({{.layout}})"
  unix: strconv.FormatInt({{.time}}.Unix(), 10)
  unix_ms: strconv.FormatInt({{.time}}.UnixMilli(), 10)
  http_date: "{{.time}}.UTC().Format(http.TimeFormat)"
  iso8601_ms: '{{.time}}.UTC().Format("2006-01-02T15:04:05.000Z")'
  time %L: fmt.Sprintf("%03d", {{.time}}.Nanosecond()/1e6)
  time %f: fmt.Sprintf("%06d", {{.time}}.Nanosecond()/1e3)
  from_unix: {code: "parseUnix({{.text}})", checked: true}
  from_unix_ms: {code: "parseUnixMilli({{.text}})", checked: true}
  from_iso8601: {code: "time.Parse(time.RFC3339, {{.text}})", checked: true}
  from_http_date: {code: "time.Parse(time.RFC1123, {{.text}})", checked: true}
  has_passed: "{{.time}}.Before({{.now}})"
  is_stale: "{{.now}}.Sub({{.time}}).Abs() > tolerance"

  uuid: newUUID()
  random_text: randomText({{.alphabet}}, {{.length}})
  random_bytes: randomBytes({{.count}})
  random_int: strconv.Itoa({{if ne .least "0"}}{{.least}} + {{end}}randomInt({{.count}}))
  current_time: time.Now()
  require_env: requireEnv("{{.name}}")
  optional_env: os.Getenv("{{.name}}")

  hex: hex.EncodeToString({{.data}})
  base64: base64.StdEncoding.EncodeToString({{.data}})
  base64url: base64.RawURLEncoding.EncodeToString({{.data}})
  from_hex: {code: "hex.DecodeString({{.text}})", checked: true}
  from_base64: {code: "base64.StdEncoding.DecodeString({{.text}})", checked: true}
  from_base64url: {code: "fromBase64URL({{.text}})", checked: true}
  hash: hashOf({{spell "hash" .hash}}, {{.data}})
  hmac: hmacOf({{spell "hash" .hash}}, {{.key}}, {{.data}})
  crc32: fmt.Sprint(crc32.ChecksumIEEE({{.data}}))
  rsa_sign: {code: 'signRSA({{.key}}, crypto.{{upper .hash}}, hashOf({{spell "hash" .hash}}, {{.data}}))', checked: true}
  rsa_verify: {code: 'verifyRSA({{.key}}, crypto.{{upper .hash}}, hashOf({{spell "hash" .hash}}, {{.data}}), {{.signature}})', checked: true}
  pss_sign: {code: 'signPSS({{.key}}, crypto.{{upper .hash}}, {{.salt}}, hashOf({{spell "hash" .hash}}, {{.data}}))', checked: true}
  pss_verify: {code: 'verifyPSS({{.key}}, crypto.{{upper .hash}}, {{.salt}}, hashOf({{spell "hash" .hash}}, {{.data}}), {{.signature}})', checked: true}
  ecdsa_sign: {code: 'signECDSA({{.key}}, hashOf({{spell "hash" .hash}}, {{.data}}))', checked: true}
  ecdsa_verify: {code: 'verifyECDSA({{.key}}, hashOf({{spell "hash" .hash}}, {{.data}}), {{.signature}})', checked: true}
  ecdsa_rs_sign: {code: 'signECDSAPair({{.key}}, hashOf({{spell "hash" .hash}}, {{.data}}))', checked: true}
  ecdsa_rs_verify: {code: 'verifyECDSAPair({{.key}}, hashOf({{spell "hash" .hash}}, {{.data}}), {{.signature}})', checked: true}
  ed25519_sign: {code: "signEd25519({{.key}}, {{.data}})", checked: true}
  ed25519_verify: {code: "verifyEd25519({{.key}}, {{.data}}, {{.signature}})", checked: true}
  cert_attribute: {code: 'subject{{spell "attribute" .attribute}}({{.key}})', checked: true}
  cert_serial: {code: "certificateSerial({{.key}})", checked: true}
  public_der: {code: "publicKeyDER({{.key}})", checked: true}

  zero_bytes: "make([]byte, {{.count}})"
  zero_pad: zeroPad({{.data}}, {{.size}})
  cbc_encrypt:
    code: encryptCBC({{spell "cipher" .cipher}}, {{.key}}, {{.iv}}, {{if eq .padding "pkcs7"}}padPKCS7({{.data}}, {{if eq .cipher "aes"}}16{{else}}8{{end}}){{else}}{{.data}}{{end}})
    checked: true
  cbc_decrypt: {code: "decryptCBC({{.key}}, {{.iv}}, {{.data}})", checked: true}
  gcm_encrypt: {code: "encryptGCM({{.key}}, {{.iv}}, {{.data}}, {{.extra}})", checked: true}
  gcm_decrypt: {code: "decryptGCM({{.key}}, {{.iv}}, {{.data}}, {{.extra}})", checked: true}
  without_tag: "{{.sealed.Name}}[:len({{.sealed}})-16]"
  oaep_encrypt: {code: 'encryptOAEP({{.key}}, {{spell "hash" .hash}}(), {{.data}})', checked: true}
  oaep_decrypt: {code: 'decryptOAEP({{.key}}, {{spell "hash" .hash}}(), {{.data}})', checked: true}

  required_header: {code: "requiredHeader({{.headers}}, {{.name}})", checked: true}
  match: {code: "matchForm({{.text}}, {{.pattern}}, {{.what}})", checked: true}
  group: "{{.groups}}[{{.index}}]"
  field_values: {code: "fieldValues({{.text}}, {{.mark}}, {{.start}})", checked: true}
  field_value: {code: "fieldValue({{.text}}, {{.mark}}, {{.start}})", checked: true}
  quoted_value: quotedValue({{.text}}, {{.name}})
  same: hmac.Equal({{.left.Bytes}}, {{.right.Bytes}})
  any_same: anyEqual({{.list}}, {{.text}})
