title: Groovy
file: request.groovy
verifier_file: verifier.groovy

indent: "    "
comment: //
wrap: {width: 112, hug: true, together: true, operator: trailing, chain: true}
locals: camel
fields: camel
reserved: >-
  abstract as assert boolean break byte case catch char class const continue def default do double else enum extends false
  final finally float for goto if implements import in instanceof int interface long native new null package private
  protected public return short static strictfp super switch synchronized this throw throws trait transient true try var
  void volatile while it binding args request credentials now nonce signed properties name value
types: {text: String, bytes: "byte[]", bool: boolean, list: List, url: URI, headers: Map, time: Instant, pairs: List, pair: List, groups: List}
ascii_only: true
strings:
  - {open: "'", close: "'", unit: '\u%04x', escapes: {"'": "\\'", '\': '\\', "\n": '\n', "\r": '\r', "\t": '\t'}}
interpolation:
  open: '"'
  close: '"'
  hole: ${%s}
  forbids: '"\$'
  escapes: {"\n": '\n', "\r": '\r', "\t": '\t'}
time_layout: {"%Y": yyyy, "%m": MM, "%d": dd, "%H": HH, "%M": mm, "%S": ss, "%L": SSS, "%f": SSSSSS, "%a": EEE, "%b": MMM, T: "'T'", Z: "'Z'"}
words:
  hash: {md5: MD5, sha1: SHA-1, sha256: SHA-256, sha384: SHA-384, sha512: SHA-512}
  cipher: {aes: AES, des3: DESede}
  attribute: {CN: CN, serialNumber: SERIALNUMBER}

imports:
  StringEscapeUtils: import groovy.json.StringEscapeUtils
  Field: import groovy.transform.Field
  HttpClient: import java.net.http.HttpClient
  HttpRequest: import java.net.http.HttpRequest
  HttpResponse: import java.net.http.HttpResponse
  ByteBuffer: import java.nio.ByteBuffer
  StandardCharsets: import java.nio.charset.StandardCharsets
  InvalidKeyException: import java.security.InvalidKeyException
  Key: import java.security.Key
  KeyFactory: import java.security.KeyFactory
  MessageDigest: import java.security.MessageDigest
  PrivateKey: import java.security.PrivateKey
  PublicKey: import java.security.PublicKey
  SecureRandom: import java.security.SecureRandom
  Signature: import java.security.Signature
  SignatureException: import java.security.SignatureException
  CertificateFactory: import java.security.cert.CertificateFactory
  X509Certificate: import java.security.cert.X509Certificate
  MGF1ParameterSpec: import java.security.spec.MGF1ParameterSpec
  PKCS8EncodedKeySpec: import java.security.spec.PKCS8EncodedKeySpec
  PSSParameterSpec: import java.security.spec.PSSParameterSpec
  X509EncodedKeySpec: import java.security.spec.X509EncodedKeySpec
  Duration: import java.time.Duration
  Instant: import java.time.Instant
  OffsetDateTime: import java.time.OffsetDateTime
  ZoneOffset: import java.time.ZoneOffset
  DateTimeFormatter: import java.time.format.DateTimeFormatter
  ThreadLocalRandom: import java.util.concurrent.ThreadLocalRandom
  Pattern: import java.util.regex.Pattern
  CRC32: import java.util.zip.CRC32
  Cipher: import javax.crypto.Cipher
  Mac: import javax.crypto.Mac
  GCMParameterSpec: import javax.crypto.spec.GCMParameterSpec
  IvParameterSpec: import javax.crypto.spec.IvParameterSpec
  OAEPParameterSpec: import javax.crypto.spec.OAEPParameterSpec
  PSource: import javax.crypto.spec.PSource
  SecretKeySpec: import javax.crypto.spec.SecretKeySpec
  LdapName: import javax.naming.ldap.LdapName
  DocumentBuilderFactory: import javax.xml.parsers.DocumentBuilderFactory
  TransformerFactory: import javax.xml.transform.TransformerFactory
  DOMSource: import javax.xml.transform.dom.DOMSource
  StreamResult: import javax.xml.transform.stream.StreamResult
  InputSource: import org.xml.sax.InputSource

forms:
  variable: "{{.name}}"
  let: "{{.type}} {{.name}} = {{.value}}"
  set: "{{.name}} = {{.value}}"
  declare: "{{.type}} {{.name}}"
  if: if ({{.condition}}) {
  else_if: "} else if ({{.condition}}) {"
  else: "} else {"
  end_if: "}"
  each: for ({{.type}} {{.name}} in {{.list}}) {
  end_each: "}"
  fail: throw new {{if within "verify"}}SignatureException{{else}}IllegalArgumentException{{end}}({{.message}})
  return_request: "return [method: request.method, url: {{.url}}, headers: {{.headers}}, body: {{.body}}]"
  return_body: return {{.body}}

  "true": "true"
  "false": "false"
  and: "{{.left}} && {{.right}}"
  or: "{{.left}} || {{.right}}"
  not: "!{{.value}}"
  present: "{{.value}}"
  conditional: "{{.condition}} ? {{.then}} : {{.otherwise}}"
  either: "{{.first}} ?: {{.second}}"
  failure: fail({{.message}})

  utf8: "{{.text}}.getBytes('UTF-8')"
  from_utf8: decodeUtf8({{.data}})
  bytes_literal: "{{.hex}}.decodeHex()"
  concat: '{{.pieces.Join " + "}}'
  concat_bytes: concat({{.pieces}})
  list: "[{{.items}}]"
  growing_list: "[{{.items}}]"
  append: "{{.list}}.{{if .items.Many}}addAll([{{.items}}]){{else}}add({{.items}}){{end}}"
  join: "{{.list}}.join({{.separator}})"
  split_list: pieces({{.text}}, {{.separator}}).findAll()
  is_empty_list: "{{.list}}.isEmpty()"

  credential: credentials.{{.name}}
  optional_credential: "credentials.{{.name}} ?: ''"
  request_method: request.method
  request_body: "request.body ?: {{if rawBody}}new byte[0]{{else}}''{{end}}"
  given_body: body
  request_headers: copyHeaders(request.headers)
  request_url: parseUrl(request.url)
  received_url: URI.create(request.url)
  now: now
  nonce: nonce

  url_protocol: "{{.url}}.scheme"
  url_host: "{{.url}}.rawAuthority"
  url_path: "{{.url}}.rawPath"
  url_query: "{{.url}}.rawQuery ?: ''"
  url_target: requestTarget({{.url}})
  url_text: "{{.url}}.toString()"
  with_query: withQuery({{.url}}, {{.query}})
  url_encode: "{{if .data.IsBytes}}urlEncode(new String({{.data}}, 'ISO-8859-1'), 'ISO-8859-1'){{else}}urlEncode({{.data.AsIs}}){{end}}"
  url_decode: urlDecode({{.text}})
  form_encode: URLEncoder.encode({{.text}}, 'UTF-8')
  drop_segments: dropSegments({{.path}}, {{.count}})
  clean_path: cleanPath({{.path}})

  has_param: hasParam({{.query}}, [{{.names}}])
  add_param: addParam({{.query}}, {{.name}}, {{.value}})
  param: paramValue({{.query}}, {{.name}})
  without_params: withoutParams({{.query}}, [{{.names}}])
  without_empty_params: withoutEmptyParams({{.query}})
  sort_params: sortParams({{.query}})
  sort_params_fully: sortParamsFully({{.query}})
  normalize_params: normalizeParams({{.query}})

  form_pairs: formPairs({{.form}})
  pair_named: "pairNamed({{.pairs}}, {{.name}})"
  pair_name: "{{.pair}}[0]"
  pair_value: "{{.pair}}[1]"
  pairs_without: "{{.pairs}}.findAll { name, value -> !(name in [{{.names}}]) }"
  pairs_without_values: "{{.pairs}}.findAll { name, value -> !(value in [{{.values}}]) }"
  pairs_only: onlyNames({{.pairs}}, [{{.patterns}}])
  pairs_filled: "{{.pairs}}.findAll { name, value -> value }"
  pairs_sorted: "{{.pairs}}.sort(false) { it[0] }"
  pairs_sorted_any_case: "{{.pairs}}.sort(false) { lowerAscii(it[0]) }"
  pairs_upper: "{{.pairs}}.collect { name, value -> [upperAscii(name), value] }"
  pairs_lower: "{{.pairs}}.collect { name, value -> [lowerAscii(name), value] }"
  pairs_names: "{{.pairs}}*.first()"
  pairs_values: "{{.pairs}}*.last()"
  pairs_join: "{{.pairs}}*.join({{.between}}).join({{.separator}})"
  pairs_url_encoded: encodePairs({{.pairs}}) { urlEncode(it) }
  pairs_form_encoded: encodePairs({{.pairs}}) { URLEncoder.encode(it, 'UTF-8') }
  pairs_text: encodePairs({{.pairs}}) { escapeMarks(it) }

  get_header: "{{.headers}}[{{.name}}] ?: ''"
  has_header: "{{.headers}}.containsKey({{.name}})"
  set_header: "{{.headers}}[{{.name}}] = {{.value}}"
  default_header: "{{.headers}}.putIfAbsent({{.name}}, {{.value}})"
  remove_header: "{{.headers}}.remove({{.name}})"
  with_header: "copyHeaders([{{.name}}: {{.value}}] + {{.headers}})"
  header_names: headerNames({{.headers}}, {{.patterns}})
  header_lines: headerLines({{.headers}}, {{.patterns}})

  is: "{{.text.AsIs}} == {{if .text.IsBytes}}{{.other.Bytes}}{{else}}{{.other}}{{end}}"
  is | not: "{{.text.AsIs}} != {{if .text.IsBytes}}{{.other.Bytes}}{{else}}{{.other}}{{end}}"
  is_any: "{{.text}} in [{{.others}}]"
  starts_with: "{{.text}}.startsWith({{.other}})"
  ends_with: "{{.text}}.endsWith({{.other}})"
  contains: "{{.text}}.contains({{.other}})"
  is_ascii: "{{.text.Bytes}}.every { it >= 0 }"
  matches: Pattern.compile({{.pattern}}).matcher({{.text}}).find()
  upper: "{{.text}}.toUpperCase(Locale.ROOT)"
  lower: "{{.text}}.toLowerCase(Locale.ROOT)"
  upper_ascii: upperAscii({{.text}})
  lower_ascii: lowerAscii({{.text}})
  trim: '{{.text}}.replaceAll(/\A\s+|\s+\z/, '''')'
  trim_prefix: trimPrefix({{.text}}, {{.prefix}})
  trim_suffix: trimSuffix({{.text}}, {{.suffix}})
  trim_end: '{{.text}}.replaceAll(Pattern.quote({{.char}}) + ''+\\z'', '''')'
  remove_whitespace: '{{.text}}.replaceAll(/\s/, '''')'
  squeeze_spaces: "{{.text}}.replaceAll(' +', ' ')"
  replace: "{{.text}}.replace({{.old}}, {{.new}})"
  before: pieces({{.text}}, {{.mark}})[0]
  after: textAfter({{.text}}, {{.mark}})
  split: pieceAt({{.text}}, {{.mark}}, {{.index}})
  first: "{{if .value.IsBytes}}({{.value}}.toList().take({{.count}}) as byte[]){{else}}{{.value}}.take({{.count}}){{end}}"
  last: "{{if .value.IsBytes}}({{.value}}.toList().takeRight({{.count}}) as byte[]){{else}}{{.value}}.reverse().take({{.count}}).reverse(){{end}}"
  skip: "{{if .value.IsBytes}}({{.value}}.toList().drop({{.count}}) as byte[]){{else}}{{.value}}.drop({{.count}}){{end}}"
  length: "{{.data}}.length.toString()"
  pad_left: "{{.text}}.padLeft({{.width}}, {{.char}})"
  pad_right: "{{.text}}.padRight({{.width}}, {{.char}})"

  json_string: jsonString({{.text}})
  json_escape: jsonEscape({{.text}})
  json_member: jsonMember({{.name}}, {{.value}})
  json_raw: jsonRaw({{.json}}, [{{.path}}])
  spread_path: "*{{.path}}.tokenize('.')"
  json_field: jsonField({{.json}}, [{{.path}}])
  json_scalar: jsonScalar({{.json}}, [{{.path}}])
  json_pairs: jsonPairs({{.json}}, [{{.path}}])
  json_items: jsonMembers(jsonRaw({{.json}}, [{{.path}}])).values().toList()
  json_simple_pairs: "jsonSimplePairs({{.json}}, [{{.path}}])"
  json_set: jsonSet({{.json}}, {{.raw}}, [{{.path}}])
  flat_members: flatMembers({{.json}}, {{.opening}}, {{.closing}})
  minify_json: minifyJson({{.json}})
  sort_json: sortJson({{.json}})
  join_json: joinJson({{.json}}, {{.between}}, {{.separator}})

  xml_field: xmlField({{.xml}}, [{{.path}}])
  xml_set: xmlSet({{.xml}}, {{.value}}, [{{.path}}])
  xml_add: xmlAdd({{.xml}}, {{.markup}}, [{{.path}}])

  add_seconds: "{{.time}}.plusSeconds({{.count}})"
  add_milliseconds: "{{.time}}.plusMillis({{.count}})"
  format_time: formatTime({{.time}}, {{.layout}})
  unix: "{{.time}}.epochSecond.toString()"
  unix_ms: "{{.time}}.toEpochMilli().toString()"
  http_date: formatTime({{.time}}, "EEE, dd MMM yyyy HH:mm:ss 'GMT'")
  from_unix: Instant.ofEpochSecond({{.text}}.toLong())
  from_unix_ms: Instant.ofEpochMilli({{.text}}.toLong())
  from_iso8601: OffsetDateTime.parse({{.text}}).toInstant()
  from_http_date: Instant.from(DateTimeFormatter.RFC_1123_DATE_TIME.parse({{.text}}.replace('UTC', 'GMT')))
  has_passed: "{{.time}} < {{.now}}"
  is_stale: Duration.between({{.time}}, {{.now}}).abs() > TOLERANCE

  uuid: UUID.randomUUID().toString()
  random_text: randomText({{.alphabet}}, {{.length}})
  random_bytes: randomBytes({{.count}})
  random_int: ThreadLocalRandom.current().nextLong({{.least}}L, {{.most}}L + 1).toString()
  current_time: Instant.now()
  require_env: requireSetting('{{.name}}')
  optional_env: setting('{{.name}}')

  hex: "{{.data}}.encodeHex().toString()"
  base64: "{{.data}}.encodeBase64().toString()"
  base64url: base64Url({{.data}})
  from_hex: "{{.text}}.decodeHex()"
  from_base64: Base64.decoder.decode({{.text}})
  from_base64url: fromBase64Url({{.text}})
  hash: MessageDigest.getInstance('{{spell "hash" .hash}}').digest({{.data}})
  hmac: hmac('Hmac{{upper .hash}}', {{.key}}, {{.data}})
  crc32: crc32({{.data}}).toString()
  rsa_sign: signWith(Signature.getInstance('{{upper .hash}}withRSA'), loadPrivateKey({{.key}}, 'RSA'), {{.data}})
  rsa_verify: isSigned(Signature.getInstance('{{upper .hash}}withRSA'), loadPublicKey({{.key}}, 'RSA'), {{.data}}, {{.signature}})
  pss_sign: signWith(pss('{{spell "hash" .hash}}', {{.salt}}), loadPrivateKey({{.key}}, 'RSA'), {{.data}})
  pss_verify: isSigned(pss('{{spell "hash" .hash}}', {{.salt}}), loadPublicKey({{.key}}, 'RSA'), {{.data}}, {{.signature}})
  ecdsa_sign: signWith(Signature.getInstance('{{upper .hash}}withECDSA'), loadPrivateKey({{.key}}, 'EC'), {{.data}})
  ecdsa_verify: isSigned(Signature.getInstance('{{upper .hash}}withECDSA'), loadPublicKey({{.key}}, 'EC'), {{.data}}, {{.signature}})
  ecdsa_rs_sign: signWith(Signature.getInstance('{{upper .hash}}withECDSAinP1363Format'), loadPrivateKey({{.key}}, 'EC'), {{.data}})
  ecdsa_rs_verify: isSigned(Signature.getInstance('{{upper .hash}}withECDSAinP1363Format'), loadPublicKey({{.key}}, 'EC'), {{.data}}, {{.signature}})
  ed25519_sign: signWith(Signature.getInstance('Ed25519'), loadPrivateKey({{.key}}, 'Ed25519'), {{.data}})
  ed25519_verify: isSigned(Signature.getInstance('Ed25519'), loadPublicKey({{.key}}, 'Ed25519'), {{.data}}, {{.signature}})
  cert_attribute: subjectAttribute({{.key}}, '{{spell "attribute" .attribute}}')
  cert_serial: certificateSerial({{.key}})
  public_der: loadPublicKey({{.key}}, 'RSA').encoded

  zero_bytes: "new byte[{{.count}}]"
  zero_pad: zeroPad({{.data}}, {{.size}})
  cbc_encrypt: cbc(Cipher.ENCRYPT_MODE, '{{spell "cipher" .cipher}}', '{{if eq .padding "pkcs7"}}PKCS5{{else}}No{{end}}Padding', {{.key}}, {{.iv}}, {{.data}})
  cbc_decrypt: cbc(Cipher.DECRYPT_MODE, 'AES', 'PKCS5Padding', {{.key}}, {{.iv}}, {{.data}})
  gcm_encrypt: gcm(Cipher.ENCRYPT_MODE, {{.key}}, {{.iv}}, {{.data}}, {{.extra}})
  gcm_decrypt: gcm(Cipher.DECRYPT_MODE, {{.key}}, {{.iv}}, {{.data}}, {{.extra}})
  without_tag: Arrays.copyOf({{.sealed.Name}}, {{.sealed}}.length - 16)
  oaep_encrypt: oaep(Cipher.ENCRYPT_MODE, '{{spell "hash" .hash}}', loadPublicKey({{.key}}, 'RSA'), {{.data}})
  oaep_decrypt: oaep(Cipher.DECRYPT_MODE, '{{spell "hash" .hash}}', loadPrivateKey({{.key}}, 'RSA'), {{.data}})

  required_header: requiredHeader({{.headers}}, {{.name}})
  match: matchForm({{.text}}, {{.pattern}}, {{.what}})
  group: "{{.groups}}[{{.index}}]"
  field_values: fieldValues({{.text}}, {{.mark}}, {{.start}})
  field_value: fieldValues({{.text}}, {{.mark}}, {{.start}})[0]
  quoted_value: quotedValue({{.text}}, {{.name}})
  same: safeEquals({{.left}}, {{.right}})
  any_same: "{{.list}}.any { safeEquals(it, {{.text}}) }"
