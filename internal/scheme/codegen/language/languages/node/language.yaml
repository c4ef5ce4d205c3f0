title: Node.js
file: request.mjs
verifier_file: verifier.mjs

indent: "  "
comment: //
terminator: ;
wrap: {width: 100, comma: true, operator: leading, chain: true}
locals: camel
fields: camel
reserved: >-
  arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof undefined var void while with yield process fetch console
  request now nonce sign verify openBody main program
types: {text: string, bytes: Buffer}
strings:
  - {open: '"', close: '"', unit: '\u%04x', escapes: {'"': '\"', '\': '\\', "\n": '\n', "\r": '\r', "\t": '\t'}}
  - {open: "'", close: "'", unit: '\u%04x', escapes: {"'": "\\'", '\': '\\', "\n": '\n', "\r": '\r', "\t": '\t'}}
interpolation:
  open: "`"
  close: "`"
  hole: ${%s}
  escapes: {"`": '\`', '\': '\\', "\n": '\n', "\r": '\r', "\t": '\t', $: '\$'}
time_layout: {"%Y": "%Y", "%m": "%m", "%d": "%d", "%H": "%H", "%M": "%M", "%S": "%S", "%L": "%L", T: T, Z: Z}

imports:
  crypto.: import crypto from "node:crypto";
  fs.: import fs from "node:fs";
  http: import http from "node:http";
  https: import https from "node:https";
  querystring.: import querystring from "node:querystring";
  zlib.: import zlib from "node:zlib";
  fileURLToPath: import { fileURLToPath } from "node:url";
  DOMParser: import { DOMParser, XMLSerializer } from "@xmldom/xmldom";
libraries:
  import { DOMParser: "It needs the package xmldom: npm install @xmldom/xmldom"

forms:
  variable: "{{.name}}"
  let: const {{.name}} = {{.value}}
  let_mutable: let {{.name}} = {{.value}}
  set: "{{.name}} = {{.value}}"
  declare: let {{.name}}
  if: if ({{.condition}}) {
  else_if: "} else if ({{.condition}}) {"
  else: "} else {"
  end_if: "}"
  each: for (const {{.name}} of {{.list}}) {
  end_each: "}"
  fail: throw new Error({{.message}})
  return_request: return toSend(request.method, {{.url}}, {{.headers}}, {{.body}})
  return_body: return {{.body}}

  "true": "true"
  "false": "false"
  and: "{{.left}} && {{.right}}"
  or: "{{.left}} || {{.right}}"
  not: "!{{.value}}"
  present: "{{if .value.IsBytes}}{{.value}}.length > 0{{else}}{{.value}}{{end}}"
  conditional: "{{.condition}} ? {{.then}} : {{.otherwise}}"
  either: "{{.first}} || {{.second}}"
  failure: fail({{.message}})

  utf8: Buffer.from({{.text}})
  from_utf8: decodeUtf8({{.data}})
  bytes_literal: Buffer.from({{.hex}}, "hex")
  concat: '{{.pieces.Join " + "}}'
  concat_bytes: Buffer.concat([{{.pieces}}])
  list: "[{{.items}}]"
  growing_list: "[{{.items}}]"
  append: "{{.list}}.push({{.items}})"
  join: "{{.list}}.join({{.separator}})"
  split_list: "{{.text}}.split({{.separator}}).filter(Boolean)"
  is_empty_list: "{{.list}}.length === 0"

  credential: "{{.name}}"
  request_method: request.method
  request_body: '{{if rawBody}}request.body ?? Buffer.alloc(0){{else}}request.body ?? ""{{end}}'
  given_body: body
  request_headers: new Headers(request.headers)
  request_url: parseUrl(request.url)
  received_url: splitUrl(request.url)
  now: now
  nonce: nonce

  url_protocol: "{{.url}}.protocol.slice(0, -1)"
  url_host: "{{.url}}.host"
  url_path: "{{.url}}.pathname"
  url_query: "{{.url}}.search.slice(1)"
  url_target: "{{.url}}.pathname + {{.url}}.search"
  url_text: "{{.url}}.href"
  with_query: withQuery({{.url}}, {{.query}})
  url_encode: "{{if .data.IsBytes}}urlEncodeBytes{{else}}urlEncode{{end}}({{.data.AsIs}})"
  url_decode: urlDecode({{.text}})
  form_encode: new URLSearchParams([["", {{.text}}]]).toString().slice(1)
  drop_segments: dropSegments({{.path}}, {{.count}})
  clean_path: cleanPath({{.path}})

  has_param: hasParam({{.query}}, {{.names}})
  add_param: addParam({{.query}}, {{.name}}, {{.value}})
  param: getParam({{.query}}, {{.name}})
  without_params: withoutParams({{.query}}, {{.names}})
  without_empty_params: withoutEmptyParams({{.query}})
  sort_params: sortParams({{.query}})
  sort_params_fully: sortParamsFully({{.query}})
  normalize_params: normalizeParams({{.query}})

  form_pairs: formPairs({{.form}})
  pair_named: "pairNamed({{.pairs}}, {{.name}})"
  pair_name: "{{.pair}}[0]"
  pair_value: "{{.pair}}[1]"
  pairs_without: withoutNames({{.pairs}}, {{.names}})
  pairs_without_values: "withoutValues({{.pairs}}, {{.values}})"
  pairs_only: onlyNames({{.pairs}}, {{.patterns}})
  pairs_filled: "{{.pairs}}.filter(([, value]) => value)"
  pairs_sorted: sortByName({{.pairs}})
  pairs_sorted_any_case: sortByNameInAnyCase({{.pairs}})
  pairs_upper: "{{.pairs}}.map(([name, value]) => [upperAscii(name), value])"
  pairs_lower: "{{.pairs}}.map(([name, value]) => [lowerAscii(name), value])"
  pairs_names: "{{.pairs}}.map(([name]) => name)"
  pairs_values: "{{.pairs}}.map(([, value]) => value)"
  pairs_join: joinPairs({{.pairs}}, {{.between}}, {{.separator}})
  pairs_url_encoded: joinPairs({{.pairs}}.map((pair) => pair.map(urlEncode)), "=", "&")
  pairs_form_encoded: new URLSearchParams({{.pairs}}).toString()
  pairs_text: pairsText({{.pairs}})

  get_header: '{{.headers}}.get({{.name}}) ?? ""'
  has_header: "{{.headers}}.has({{.name}})"
  set_header: "{{.headers}}.set({{.name}}, {{.value}})"
  remove_header: "{{.headers}}.delete({{.name}})"
  with_header: withHeader({{.headers}}, {{.name}}, {{.value}})
  header_names: headerNames({{.headers}}, {{.patterns}})
  header_lines: headerLines({{.headers}}, {{.patterns}})

  is: "{{if .text.IsBytes}}{{.text.AsIs}}.equals({{.other.Bytes}}){{else}}{{.text}} === {{.other}}{{end}}"
  is | not: "{{if .text.IsBytes}}!{{.text.AsIs}}.equals({{.other.Bytes}}){{else}}{{.text}} !== {{.other}}{{end}}"
  is_any: "[{{.others}}].includes({{.text}})"
  starts_with: "{{.text}}.startsWith({{.other}})"
  ends_with: "{{.text}}.endsWith({{.other}})"
  contains: "{{.text}}.includes({{.other}})"
  is_ascii: isAscii({{.text.AsIs}})
  matches: new RegExp({{.pattern}}).test({{.text}})
  upper: "{{.text}}.toUpperCase()"
  lower: "{{.text}}.toLowerCase()"
  upper_ascii: upperAscii({{.text}})
  lower_ascii: lowerAscii({{.text}})
  trim: '{{.text}}.replace(/^[ \t-\r]+|[ \t-\r]+$/g, "")'
  trim_prefix: trimPrefix({{.text}}, {{.prefix}})
  trim_suffix: trimSuffix({{.text}}, {{.suffix}})
  trim_end: trimEnd({{.text}}, {{.char}})
  remove_whitespace: '{{.text}}.replace(/[ \t-\r]/g, "")'
  squeeze_spaces: '{{.text}}.replace(/ +/g, " ")'
  replace: '{{.text}}.replaceAll({{.old}}, {{if not (.new.Lacks "$")}}() => {{end}}{{.new}})'
  before: "{{.text}}.split({{.mark}})[0]"
  after: textAfter({{.text}}, {{.mark}})
  split: '{{.text}}.split({{.mark}}).at({{.index}}) ?? ""'
  first: "{{.value}}.{{if .value.IsBytes}}subarray{{else}}slice{{end}}(0, {{.count}})"
  last: "{{.value}}.{{if .value.IsBytes}}subarray{{else}}slice{{end}}(-{{.count}})"
  skip: "{{.value}}.{{if .value.IsBytes}}subarray{{else}}slice{{end}}({{.count}})"
  length: String(Buffer.byteLength({{.data.AsIs}}))
  pad_left: "{{.text}}.padStart({{.width}}, {{.char}})"
  pad_right: "{{.text}}.padEnd({{.width}}, {{.char}})"

  json_string: JSON.stringify({{.text}})
  json_escape: JSON.stringify({{.text}}).slice(1, -1)
  json_raw: jsonRaw({{.json}}{{.path.More}})
  spread_path: "...{{.path}}.split(\".\")"
  json_field: jsonField({{.json}}{{.path.More}})
  json_scalar: jsonScalar({{.json}}{{.path.More}})
  json_pairs: jsonPairs({{.json}}{{.path.More}})
  json_items: "[...jsonMembers(jsonRaw({{.json}}{{.path.More}})).values()]"
  json_simple_pairs: "jsonSimplePairs({{.json}}{{.path.More}})"
  json_set: jsonSet({{.json}}, {{.raw}}{{.path.More}})
  flat_members: flatMembers({{.json}}, {{.opening}}, {{.closing}})
  minify_json: minifyJson({{.json}})
  sort_json: sortJson({{.json}})
  join_json: joinJson({{.json}}, {{.between}}, {{.separator}})
  object: "{{if .members}}{ {{.members}} }{{else}}{}{{end}}"
  object_member: "{{.name.Key}}: {{.value}}"
  object_spread: ...({{.object}})
  object_number: Number({{.digits}})
  unix | object_number: Math.floor({{.time}}.getTime() / 1000)
  unix_ms | object_number: "{{.time}}.getTime()"
  object_json: JSON.stringify({{.object}})

  xml_field: xmlField({{.xml}}{{.path.More}})
  xml_set: xmlSet({{.xml}}, {{.value}}{{.path.More}})
  xml_add: xmlAdd({{.xml}}, {{.markup}}{{.path.More}})

  add_seconds: addMilliseconds({{.time}}, {{.count}}_000)
  add_milliseconds: addMilliseconds({{.time}}, {{.count}})
  format_time: formatTime({{.time}}, {{.layout}})
  unix: String(Math.floor({{.time}}.getTime() / 1000))
  unix_ms: String({{.time}}.getTime())
  http_date: "{{.time}}.toUTCString()"
  iso8601_ms: "{{.time}}.toISOString()"
  time %f: formatTime({{.time}}, "%L000")
  time %a: "{{.time}}.toUTCString().slice(0, 3)"
  time %b: "{{.time}}.toUTCString().slice(8, 11)"
  from_unix: parseTime(Number({{.text}}) * 1000)
  from_unix_ms: parseTime(Number({{.text}}))
  from_iso8601: parseTime({{.text}})
  from_http_date: parseTime({{.text}})
  has_passed: "{{.time}} < {{.now}}"
  is_stale: Math.abs({{.now}} - {{.time}}) > TOLERANCE_SECONDS * 1000

  uuid: crypto.randomUUID()
  random_text: randomText({{.alphabet}}, {{.length}})
  random_bytes: crypto.randomBytes({{.count}})
  random_int: String({{if ne .least "0"}}{{.least}} + {{end}}crypto.randomInt({{.count}}))
  current_time: new Date()
  require_env: requireEnv("{{.name}}")
  optional_env: process.env.{{.name}} ?? ""

  hex: '{{.data}}.toString("hex")'
  base64: '{{.data}}.toString("base64")'
  base64url: '{{.data}}.toString("base64url")'
  from_hex: fromHex({{.text}})
  from_base64: fromBase64({{.text}})
  from_base64url: fromBase64({{.text}})
  hash: crypto.createHash("{{.hash}}").update({{.data.AsIs}}).digest()
  hash | hex: crypto.createHash("{{.hash}}").update({{.data.AsIs}}).digest("hex")
  hash | base64: crypto.createHash("{{.hash}}").update({{.data.AsIs}}).digest("base64")
  hmac: crypto.createHmac("{{.hash}}", {{.key.AsIs}}).update({{.data.AsIs}}).digest()
  hmac | hex: crypto.createHmac("{{.hash}}", {{.key.AsIs}}).update({{.data.AsIs}}).digest("hex")
  hmac | base64: crypto.createHmac("{{.hash}}", {{.key.AsIs}}).update({{.data.AsIs}}).digest("base64")
  hmac | base64url: crypto.createHmac("{{.hash}}", {{.key.AsIs}}).update({{.data.AsIs}}).digest("base64url")
  crc32: String(crc32({{.data.AsIs}}))
  rsa_sign: crypto.sign("{{.hash}}", {{.data}}, {{.key}})
  rsa_verify: crypto.verify("{{.hash}}", {{.data}}, {{.key}}, {{.signature}})
  pss_sign: crypto.sign("{{.hash}}", {{.data}}, pss({{.key}}, {{.salt}}))
  pss_verify: crypto.verify("{{.hash}}", {{.data}}, pss({{.key}}, {{.salt}}), {{.signature}})
  ecdsa_sign: crypto.sign("{{.hash}}", {{.data}}, {{.key}})
  ecdsa_verify: crypto.verify("{{.hash}}", {{.data}}, {{.key}}, {{.signature}})
  ecdsa_rs_sign: 'crypto.sign("{{.hash}}", {{.data}}, { key: {{.key}}, dsaEncoding: "ieee-p1363" })'
  ecdsa_rs_verify: 'crypto.verify("{{.hash}}", {{.data}}, { key: {{.key}}, dsaEncoding: "ieee-p1363" }, {{.signature}})'
  ed25519_sign: crypto.sign(null, {{.data}}, {{.key}})
  ed25519_verify: crypto.verify(null, {{.data}}, {{.key}}, {{.signature}})
  cert_attribute: new crypto.X509Certificate({{.key}}).toLegacyObject().subject.{{.attribute}}
  cert_serial: new crypto.X509Certificate({{.key}}).serialNumber.toLowerCase()
  public_der: 'crypto.createPublicKey({{.key}}).export({ type: "spki", format: "der" })'

  zero_bytes: "Buffer.alloc({{.count}})"
  zero_pad: zeroPad({{.data}}, {{.size}})
  cbc_encrypt: 'cbcEncrypt("{{.cipher}}", {{.key}}, {{.iv}}, {{.data}}, { padded: {{eq .padding "pkcs7"}} })'
  cbc_decrypt: cbcDecrypt({{.key}}, {{.iv}}, {{.data}})
  gcm_encrypt: gcmEncrypt({{.key}}, {{.iv}}, {{.data.AsIs}}, {{.extra}})
  gcm_decrypt: gcmDecrypt({{.key}}, {{.iv}}, {{.data}}, {{.extra}})
  without_tag: "{{.sealed}}.subarray(0, -16)"
  oaep_encrypt: 'crypto.publicEncrypt({ key: {{.key}}, oaepHash: "{{.hash}}" }, {{.data}})'
  oaep_decrypt: 'crypto.privateDecrypt({ key: crypto.createPrivateKey({{.key}}), oaepHash: "{{.hash}}" }, {{.data}})'

  required_header: requiredHeader({{.headers}}, {{.name}})
  match: matchForm({{.text}}, {{.pattern}}, {{.what}})
  group: "{{.groups}}[{{.index}}]"
  field_values: fieldValues({{.text}}, {{.mark}}, {{.start}})
  field_value: fieldValues({{.text}}, {{.mark}}, {{.start}})[0]
  quoted_value: quotedValue({{.text}}, {{.name}})
  same: safeEqual({{.left}}, {{.right}})
  any_same: "{{.list}}.some((candidate) => safeEqual(candidate, {{.text}}))"
