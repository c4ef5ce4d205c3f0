title: PHP
file: request.php
verifier_file: verifier.php

indent: "    "
comment: //
terminator: ;
wrap: {width: 112, comma: true, operator: leading}
hold_lists: true
locals: camel
fields: camel
reserved: this request credentials now nonce argv
raw_body: text
strings_hold_bytes: true
any_header: true
strings:
  - {open: "'", close: "'", escapes: {"'": "\\'", '\': '\\'}}
  - {open: '"', close: '"', byte: '\x%02x', escapes: {'"': '\"', '\': '\\', $: '\$', "\n": '\n', "\r": '\r', "\t": '\t'}}
interpolation:
  open: '"'
  close: '"'
  hole: "{%s}"
  forbids: "{"
  escapes: {'"': '\"', '\': '\\', $: '\$', "\n": '\n', "\r": '\r', "\t": '\t'}
time_layout: {"%Y": "Y", "%m": m, "%d": d, "%H": H, "%M": i, "%S": s, "%L": v, "%f": u, "%a": D, "%b": M, T: '\T', Z: '\Z'}
words:
  cipher: {aes: aesName, des3: tripleDesName}

imports:
  DOMDocument: use DOMDocument;
  DOMNode: use DOMNode;
  DateTimeImmutable: use DateTimeImmutable;
  DateTimeZone: use DateTimeZone;
  Exception: use Exception;
  RuntimeException: use RuntimeException;
  UnexpectedValueException: use UnexpectedValueException;
  PublicKeyLoader: use phpseclib3\Crypt\PublicKeyLoader;
  RSA: use phpseclib3\Crypt\RSA;
  BigInteger: use phpseclib3\Math\BigInteger;
libraries:
  use phpseclib3: "It needs the package phpseclib 3: composer require phpseclib/phpseclib"

forms:
  variable: ${{.name}}
  let: ${{.name}} = {{.value}}
  declare: ""
  if: if ({{.condition}}) {
  else_if: "} elseif ({{.condition}}) {"
  else: "} else {"
  end_if: "}"
  each: foreach ({{.list}} as ${{.name}}) {
  end_each: "}"
  fail: throw new UnexpectedValueException({{.message}})
  return_request: return new Request($request->method, {{.url}}, {{.headers}}, {{.body}})
  return_body: return {{.body}}

  "true": "true"
  "false": "false"
  and: "{{.left}} && {{.right}}"
  or: "{{.left}} || {{.right}}"
  not: "!{{.value}}"
  present: "{{.value}} !== ''"
  present | not: "{{.value}} === ''"
  conditional: "{{.condition}} ? {{.then}} : {{.otherwise}}"
  failure: (throw new UnexpectedValueException({{.message}}))

  utf8: "{{.text}}"
  from_utf8: "{{.data}}"
  concat: '{{.pieces.Join " . "}}'
  list: "[{{.items}}]"
  growing_list: "[{{.items}}]"
  append: "{{if .items.Many}}array_push({{.list}}, {{.items}}){{else}}{{.list}}[] = {{.items}}{{end}}"
  join: implode({{.separator}}, {{.list}})
  split_list: splitList({{.text}}, {{.separator}})
  is_empty_list: "{{.list}} === []"

  credential: $credentials->{{.name}}
  request_method: $request->method
  request_body: $request->body
  given_body: $body
  request_headers: array_change_key_case($request->headers)
  request_url: parseUrl($request->url)
  received_url: splitUrl($request->url)
  now: $now
  nonce: $nonce

  url_protocol: "{{.url}}['scheme']"
  url_host: "{{.url}}['host']"
  url_path: "{{.url}}['path']"
  url_query: "{{.url}}['query']"
  url_target: requestTarget({{.url}})
  url_text: withQuery({{.url}}, {{.url}}['query'])
  with_query: withQuery({{.url}}, {{.query}})
  url_encode: rawurlencode({{.data}})
  url_decode: rawurldecode({{.text}})
  form_encode: formEncode({{.text}})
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
  pairs_filled: array_filter({{.pairs}}, fn ($pair) => $pair[1] !== '')
  pairs_sorted: sortByName({{.pairs}}, strcmp(...))
  pairs_sorted_any_case: sortByName({{.pairs}}, strcasecmp(...))
  pairs_upper: array_map(fn ($pair) => [strtoupper($pair[0]), $pair[1]], {{.pairs}})
  pairs_lower: array_map(fn ($pair) => [strtolower($pair[0]), $pair[1]], {{.pairs}})
  pairs_names: array_column({{.pairs}}, 0)
  pairs_values: array_column({{.pairs}}, 1)
  pairs_join: joinPairs({{.pairs}}, {{.between}}, {{.separator}})
  pairs_url_encoded: encodePairs({{.pairs}}, rawurlencode(...))
  pairs_form_encoded: encodePairs({{.pairs}}, formEncode(...))
  pairs_text: encodePairs({{.pairs}}, escapeMarks(...))

  get_header: "{{.headers}}[{{.name.Lower}}] ?? ''"
  has_header: isset({{.headers}}[{{.name.Lower}}])
  set_header: "{{.headers}}[{{.name.Lower}}] = {{.value}}"
  default_header: "{{.headers}}[{{.name.Lower}}] ??= {{.value}}"
  remove_header: unset({{.headers}}[{{.name.Lower}}])
  with_header: "{{.headers}} + [{{.name.Lower}} => {{.value}}]"
  header_names: headerNames({{.headers}}, {{.patterns}})
  header_lines: headerLines({{.headers}}, {{.patterns}})

  is: "{{.text}} === {{.other}}"
  is | not: "{{.text}} !== {{.other}}"
  is_any: in_array({{.text}}, [{{.others}}], true)
  starts_with: str_starts_with({{.text}}, {{.other}})
  ends_with: str_ends_with({{.text}}, {{.other}})
  contains: str_contains({{.text}}, {{.other}})
  is_ascii: preg_match('/[\x80-\xff]/', {{.text}}) === 0
  matches: preg_match("\x01" . {{.pattern}} . "\x01Du", {{.text}}) === 1
  upper: strtoupper({{.text}})
  lower: strtolower({{.text}})
  upper_ascii: strtoupper({{.text}})
  lower_ascii: strtolower({{.text}})
  trim: trim({{.text}}, " \t\n\v\f\r")
  trim_prefix: trimPrefix({{.text}}, {{.prefix}})
  trim_suffix: trimSuffix({{.text}}, {{.suffix}})
  trim_end: rtrim({{.text}}, {{.char}})
  remove_whitespace: preg_replace('/[ \t-\r]/', '', {{.text}})
  squeeze_spaces: preg_replace('/ +/', ' ', {{.text}})
  replace: str_replace({{.old}}, {{.new}}, {{.text}})
  before: explode({{.mark}}, {{.text}})[0]
  after: textAfter({{.text}}, {{.mark}})
  split: pieceAt({{.text}}, {{.mark}}, {{.index}})
  first: substr({{.value}}, 0, {{.count}})
  last: substr({{.value}}, -{{.count}})
  skip: substr({{.value}}, {{.count}})
  length: (string) strlen({{.data}})
  pad_left: str_pad({{.text}}, {{.width}}, {{.char}}, STR_PAD_LEFT)
  pad_right: str_pad({{.text}}, {{.width}}, {{.char}})

  json_string: compactJson({{.text}})
  json_escape: substr(compactJson({{.text}}), 1, -1)
  json_raw: jsonRaw({{.json}}{{.path.More}})
  spread_path: "...explode('.', {{.path}})"
  json_field: jsonField({{.json}}{{.path.More}})
  json_scalar: jsonScalar({{.json}}{{.path.More}})
  json_pairs: jsonPairs({{.json}}{{.path.More}})
  json_items: jsonMembers(jsonRaw({{.json}}{{.path.More}}))
  json_simple_pairs: "jsonSimplePairs({{.json}}{{.path.More}})"
  json_set: jsonSet({{.json}}, {{.raw}}{{.path.More}})
  flat_members: flatMembers({{.json}}, {{.opening}}, {{.closing}})
  minify_json: minifyJson({{.json}})
  sort_json: sortJson({{.json}})
  join_json: joinJson({{.json}}, {{.between}}, {{.separator}})
  object: "[{{.members}}]"
  object_member: "{{.name}} => {{.value}}"
  object_spread: ...({{.object}})
  object_number: intval({{.digits}})
  unix | object_number: "{{.time}}->getTimestamp()"
  object_json: compactJson({{.object}})

  xml_field: xmlField({{.xml}}{{.path.More}})
  xml_set: xmlSet({{.xml}}, {{.value}}{{.path.More}})
  xml_add: xmlAdd({{.xml}}, {{.markup}}{{.path.More}})

  add_seconds: "{{.time}}->modify('{{.count}} seconds')"
  add_milliseconds: "{{.time}}->modify('{{.count}} milliseconds')"
  format_time: "{{.time}}->format({{.layout}})"
  unix: "{{.time}}->format('U')"
  unix_ms: "{{.time}}->format('Uv')"
  http_date: '{{.time}}->format(''D, d M Y H:i:s \G\M\T'')'
  from_unix: fromUnixMs((int) {{.text.Operand}} * 1000)
  from_unix_ms: fromUnixMs((int) {{.text.Operand}})
  from_iso8601: parseTime({{.text}}, 'Y-m-d\TH:i:sP', 'Y-m-d\TH:i:s.uP')
  from_http_date: parseTime({{.text}}, 'D, d M Y H:i:s T')
  has_passed: "{{.time}} < {{.now}}"
  is_stale: abs({{.now}}->getTimestamp() - {{.time}}->getTimestamp()) > TOLERANCE_SECONDS

  uuid: newUuid()
  random_text: randomText({{.alphabet}}, {{.length}})
  random_bytes: random_bytes({{.count}})
  random_int: (string) random_int({{.least}}, {{.most}})
  current_time: (new DateTimeImmutable('now', new DateTimeZone('UTC')))
  require_env: requireEnv('{{.name}}')
  optional_env: (string) getenv('{{.name}}')

  hex: bin2hex({{.data}})
  base64: base64_encode({{.data}})
  base64url: base64Url({{.data}})
  from_hex: fromHex({{.text}})
  from_base64: fromBase64({{.text}})
  from_base64url: fromBase64(strtr({{.text}}, '-_', '+/'))
  hash: hash('{{.hash}}', {{.data}}, true)
  hash | hex: hash('{{.hash}}', {{.data}})
  hmac: hash_hmac('{{.hash}}', {{.data}}, {{.key}}, true)
  hmac | hex: hash_hmac('{{.hash}}', {{.data}}, {{.key}})
  crc32: sprintf('%u', crc32({{.data}}))
  rsa_sign: signWith({{.key}}, '{{.hash}}', {{.data}})
  rsa_verify: openssl_verify({{.data}}, {{.signature}}, {{.key}}, '{{.hash}}') === 1
  pss_sign: rsaKey({{.key}}, 'PRIVATE KEY', '{{.hash}}')->withSaltLength({{.salt}})->sign({{.data}})
  pss_verify: rsaKey({{.key}}, 'PUBLIC KEY|CERTIFICATE', '{{.hash}}')->withSaltLength({{.salt}})->verify({{.data}}, {{.signature}})
  ecdsa_sign: signWith({{.key}}, '{{.hash}}', {{.data}})
  ecdsa_verify: openssl_verify({{.data}}, {{.signature}}, {{.key}}, '{{.hash}}') === 1
  ecdsa_rs_sign: signEcdsa({{.key}}, '{{.hash}}', {{.data}})
  ecdsa_rs_verify: verifyEcdsa({{.key}}, '{{.hash}}', {{.data}}, {{.signature}})
  ed25519_sign: loadKey({{.key}}, 'PRIVATE KEY')->sign({{.data}})
  ed25519_verify: loadKey({{.key}}, 'PUBLIC KEY|CERTIFICATE')->verify({{.data}}, {{.signature}})
  cert_attribute: parseCertificate({{.key}})['subject']['{{.attribute}}']
  cert_serial: strtolower(parseCertificate({{.key}})['serialNumberHex'])
  public_der: publicKeyDer({{.key}})

  zero_bytes: "str_repeat(\"\\0\", {{.count}})"
  zero_pad: zeroPad({{.data}}, {{.size}})
  cbc_encrypt: cbcEncrypt({{spell "cipher" .cipher}}({{.key.Held}}), {{.key}}, {{.iv}}, {{.data}}, {{if eq .padding "pkcs7"}}0{{else}}OPENSSL_ZERO_PADDING{{end}})
  cbc_decrypt: cbcDecrypt({{.key}}, {{.iv}}, {{.data}})
  gcm_encrypt: gcmEncrypt({{.key}}, {{.iv}}, {{.data}}, {{.extra}})
  gcm_decrypt: gcmDecrypt({{.key}}, {{.iv}}, {{.data}}, {{.extra}})
  without_tag: substr({{.sealed}}, 0, -16)
  oaep_encrypt: rsaKey({{.key}}, 'PUBLIC KEY|CERTIFICATE', '{{.hash}}')->encrypt({{.data}})
  oaep_decrypt: rsaKey({{.key}}, 'PRIVATE KEY', '{{.hash}}')->decrypt({{.data}})

  required_header: requiredHeader({{.headers}}, {{.name}})
  match: matchForm({{.text}}, {{.pattern}}, {{.what}})
  group: "{{.groups}}[{{.index}}]"
  field_values: fieldValues({{.text}}, {{.mark}}, {{.start}})
  field_value: fieldValues({{.text}}, {{.mark}}, {{.start}})[0]
  quoted_value: quotedValue({{.text}}, {{.name}})
  same: hash_equals({{.right}}, {{.left}})
  any_same: anyEquals({{.list}}, {{.text}})
