title: Ruby
file: request.rb
verifier_file: verifier.rb

indent: "  "
comment: "#"
wrap: {width: 110, together: true, operator: trailing, chain: true}
locals: snake
fields: snake
reserved: >-
  alias and begin break case class def defined do else elsif end ensure false for if in module next nil not or redo
  rescue retry return self super then true undef unless until when while yield method hash inspect members size values
  request credentials now nonce sign verify open_body example candidate pair i
any_header: true
strings:
  - {open: '"', close: '"', rune: '\u{%x}', escapes: {'"': '\"', '\': '\\', "#": '\#', "\n": '\n', "\r": '\r', "\t": '\t'}}
  - {open: "'", close: "'", escapes: {"'": "\\'", '\': '\\'}}
interpolation:
  open: '"'
  close: '"'
  hole: "#{%s}"
  escapes: {'"': '\"', '\': '\\', "#": '\#', "\n": '\n', "\r": '\r', "\t": '\t'}
time_layout: {"%Y": "%Y", "%m": "%m", "%d": "%d", "%H": "%H", "%M": "%M", "%S": "%S", "%L": "%L", "%f": "%6N", "%a": "%a", "%b": "%b", T: T, Z: Z}

imports:
  ERB: require "erb"
  JSON: require "json"
  Net: require "net/http"
  OpenSSL: require "openssl"
  REXML: require "rexml/document"
  SecureRandom: require "securerandom"
  Time: require "time"
  URI: require "uri"
  Zlib: require "zlib"

forms:
  variable: "{{.name}}"
  let: "{{.name}} = {{.value}}"
  declare: ""
  if: if {{.condition}}
  unless: unless {{.condition}}
  else_if: "elsif {{.condition}}"
  else: else
  end_if: end
  each: "{{.list}}.each do |{{.name}}|"
  end_each: end
  fail: raise ArgumentError, {{.message}}
  return_request: "{{if nested}}return {{end}}Request.new(http_method: request.http_method, url: {{.url}}, headers: {{.headers}}, body: {{.body}})"
  return_body: "{{if nested}}return {{end}}{{.body}}"

  "true": "true"
  "false": "false"
  and: "{{.left}} && {{.right}}"
  or: "{{.left}} || {{.right}}"
  not: "!{{.value}}"
  present: "!{{.value}}.empty?"
  present | not: "{{.value}}.empty?"
  conditional: "{{.condition}} ? {{.then}} : {{.otherwise}}"
  failure: raise(ArgumentError, {{.message}})

  utf8: "{{.text}}.b"
  from_utf8: decode_utf8({{.data}})
  bytes_literal: '[{{.hex}}].pack("H*")'
  concat: '{{.pieces.Join " + "}}'
  concat_bytes: '{{.pieces.Join " + "}}'
  list: "[{{.items}}]"
  growing_list: "[{{.items}}]"
  append: "{{.list}}.push({{.items}})"
  join: "{{.list}}.join({{.separator}})"
  split_list: pieces({{.text}}, {{.separator}}).reject(&:empty?)
  is_empty_list: "{{.list}}.empty?"

  credential: credentials.{{.name}}
  optional_credential: credentials.{{.name}}.to_s
  request_method: request.http_method
  request_body: request.body.to_s{{if rawBody}}.b{{end}}
  given_body: body{{if rawBody}}.b{{end}}
  request_headers: request.headers.to_h.transform_keys(&:downcase)
  request_url: parse_url(request.url)
  received_url: split_url(request.url)
  now: now
  nonce: nonce

  url_protocol: "{{.url}}.scheme"
  url_host: "{{.url}}.authority"
  url_path: "{{.url}}.path"
  url_query: "{{.url}}.query.to_s"
  url_target: "{{.url}}.request_uri"
  url_text: "{{.url}}.to_s"
  with_query: with_query({{.url}}, {{.query}})
  url_encode: ERB::Util.url_encode({{.data.AsIs}})
  url_decode: url_decode({{.text}})
  form_encode: URI.encode_www_form_component({{.text}})
  drop_segments: drop_segments({{.path}}, {{.count}})
  clean_path: clean_path({{.path}})

  has_param: includes_param({{.query}}, {{.names}})
  add_param: add_param({{.query}}, {{.name}}, {{.value}})
  param: param_value({{.query}}, {{.name}})
  without_params: without_params({{.query}}, {{.names}})
  without_empty_params: without_empty_params({{.query}})
  sort_params: sort_params({{.query}})
  sort_params_fully: sort_params_fully({{.query}})
  normalize_params: normalize_params({{.query}})

  form_pairs: form_pairs({{.form}})
  pair_named: "pair_named({{.pairs}}, {{.name}})"
  pair_name: "{{.pair}}.first"
  pair_value: "{{.pair}}.last"
  pairs_without: without_names({{.pairs}}, {{.names}})
  pairs_without_values: "without_values({{.pairs}}, {{.values}})"
  pairs_only: only_names({{.pairs}}, {{.patterns}})
  pairs_filled: "{{.pairs}}.reject { |pair| pair.last.empty? }"
  pairs_sorted: sort_by_name({{.pairs}})
  pairs_sorted_any_case: "{{.pairs}}.sort_by.with_index { |pair, i| [pair.first.downcase(:ascii), i] }"
  pairs_upper: "{{.pairs}}.map { |pair| [pair.first.upcase(:ascii), pair.last] }"
  pairs_lower: "{{.pairs}}.map { |pair| [pair.first.downcase(:ascii), pair.last] }"
  pairs_names: "{{.pairs}}.map(&:first)"
  pairs_values: "{{.pairs}}.map(&:last)"
  pairs_join: join_pairs({{.pairs}}, {{.between}}, {{.separator}})
  pairs_url_encoded: url_encode_pairs({{.pairs}})
  pairs_form_encoded: URI.encode_www_form({{.pairs}})
  pairs_text: pairs_text({{.pairs}})

  get_header: '{{.headers}}.fetch({{.name.Lower}}, "")'
  has_header: "{{.headers}}.key?({{.name.Lower}})"
  set_header: "{{.headers}}[{{.name.Lower}}] = {{.value}}"
  default_header: "{{.headers}}[{{.name.Lower}}] ||= {{.value}}"
  remove_header: "{{.headers}}.delete({{.name.Lower}})"
  with_header: "{ {{.name.Lower}} => {{.value}} }.merge({{.headers}})"
  header_names: header_names({{.headers}}, {{.patterns}})
  header_lines: header_lines({{.headers}}, {{.patterns}})

  is: "{{.text.AsIs}} == {{if .text.IsBytes}}{{.other.Bytes}}{{else}}{{.other}}{{end}}"
  is | not: "{{.text.AsIs}} != {{if .text.IsBytes}}{{.other.Bytes}}{{else}}{{.other}}{{end}}"
  is_any: "[{{.others}}].include?({{.text}})"
  starts_with: "{{.text}}.start_with?({{.other}})"
  starts_with_any: "{{.text}}.start_with?({{.others}})"
  ends_with: "{{.text}}.end_with?({{.other}})"
  contains: "{{.text}}.include?({{.other}})"
  is_ascii: "{{.text.AsIs}}.ascii_only?"
  matches: "{{.text}}.match?(whole_text_anchors({{.pattern}}))"
  upper: "{{.text}}.upcase"
  lower: "{{.text}}.downcase"
  upper_ascii: "{{.text}}.upcase(:ascii)"
  lower_ascii: "{{.text}}.downcase(:ascii)"
  trim: '{{.text}}.gsub(/\A\s+|\s+\z/, "")'
  trim_prefix: "{{.text}}.delete_prefix({{.prefix}})"
  trim_suffix: "{{.text}}.delete_suffix({{.suffix}})"
  trim_end: trim_end({{.text}}, {{.char}})
  remove_whitespace: '{{.text}}.delete(" \t-\r")'
  squeeze_spaces: '{{.text}}.squeeze(" ")'
  replace: '{{.text}}.gsub({{.old}}{{if .new.Lacks "\\"}}, {{.new}}){{else}}) { || {{.new}} }{{end}}'
  before: "{{.text}}.partition({{.mark}}).first"
  after: "{{.text}}.partition({{.mark}}).last"
  split: pieces({{.text}}, {{.mark}})[{{.index}}].to_s
  first: "{{.value}}[0, {{.count}}]"
  last: "{{if .value.IsBytes}}last_bytes({{.value}}, {{.count}}){{else}}{{.value}}.chars.last({{.count}}).join{{end}}"
  skip: "{{.value}}[{{.count}}..].to_s"
  length: "{{.data.AsIs}}.bytesize.to_s"
  pad_left: "{{.text}}.rjust({{.width}}, {{.char}})"
  pad_right: "{{.text}}.ljust({{.width}}, {{.char}})"

  json_string: JSON.generate({{.text}})
  json_escape: JSON.generate({{.text}})[1..-2]
  json_raw: json_raw({{.json}}{{.path.More}})
  spread_path: "*{{.path}}.split(\".\")"
  json_field: json_field({{.json}}{{.path.More}})
  json_scalar: json_scalar({{.json}}{{.path.More}})
  json_pairs: json_pairs({{.json}}{{.path.More}})
  json_items: json_members(json_raw({{.json}}{{.path.More}})).values
  json_simple_pairs: "json_simple_pairs({{.json}}{{.path.More}})"
  json_set: json_set({{.json}}, {{.raw}}{{.path.More}})
  flat_members: flat_members({{.json}}, {{.opening}}, {{.closing}})
  minify_json: minify_json({{.json}})
  sort_json: sort_json({{.json}})
  join_json: join_json({{.json}}, {{.between}}, {{.separator}})
  object: "{{if .members}}{ {{.members}} }{{else}}{}{{end}}"
  object_member: "{{.name}} => {{.value}}"
  object_spread: "**({{.object}})"
  object_number: Integer({{.digits}}, 10)
  unix | object_number: "{{.time}}.to_i"
  object_json: JSON.generate({{.object}})

  xml_field: xml_field({{.xml}}{{.path.More}})
  xml_set: xml_set({{.xml}}, {{.value}}{{.path.More}})
  xml_add: xml_add({{.xml}}, {{.markup}}{{.path.More}})

  add_seconds: "{{.time}} + {{.count}}"
  add_milliseconds: "{{.time}} + Rational({{.count}}, 1000)"
  format_time: "{{.time}}.getutc.strftime({{.layout}})"
  unix: "{{.time}}.to_i.to_s"
  unix_ms: '{{.time}}.strftime("%s%L")'
  http_date: "{{.time}}.httpdate"
  iso8601_ms: "{{.time}}.getutc.iso8601(3)"
  from_unix: Time.at(Integer({{.text}}, 10))
  from_unix_ms: Time.at(0, Integer({{.text}}, 10), :millisecond)
  from_iso8601: Time.iso8601({{.text}})
  from_http_date: Time.rfc2822({{.text}})
  has_passed: "{{.time}} < {{.now}}"
  is_stale: ({{.now}} - {{.time}}).abs > TOLERANCE_SECONDS

  uuid: SecureRandom.uuid
  random_text: random_text({{.alphabet}}, {{.length}})
  random_bytes: SecureRandom.bytes({{.count}})
  random_int: rand({{.least}}..{{.most}}).to_s
  current_time: Time.now
  require_env: require_env("{{.name}}")
  optional_env: ENV.fetch("{{.name}}", "")

  hex: '{{.data.AsIs}}.unpack1("H*")'
  base64: '[{{.data.AsIs}}].pack("m0")'
  base64url: base64url({{.data.AsIs}})
  from_hex: from_hex({{.text}})
  from_base64: '{{.text}}.unpack1("m0")'
  from_base64url: from_base64url({{.text}})
  hash: OpenSSL::Digest.digest("{{upper .hash}}", {{.data.AsIs}})
  hash | hex: OpenSSL::Digest.hexdigest("{{upper .hash}}", {{.data.AsIs}})
  hash | base64: OpenSSL::Digest.base64digest("{{upper .hash}}", {{.data.AsIs}})
  hmac: OpenSSL::HMAC.digest("{{upper .hash}}", {{.key.AsIs}}, {{.data.AsIs}})
  hmac | hex: OpenSSL::HMAC.hexdigest("{{upper .hash}}", {{.key.AsIs}}, {{.data.AsIs}})
  hmac | base64: OpenSSL::HMAC.base64digest("{{upper .hash}}", {{.key.AsIs}}, {{.data.AsIs}})
  crc32: Zlib.crc32({{.data.AsIs}}).to_s
  rsa_sign: load_private_key({{.key}}).sign("{{upper .hash}}", {{.data.AsIs}})
  rsa_verify: load_public_key({{.key}}).verify("{{upper .hash}}", {{.signature}}, {{.data.AsIs}})
  pss_sign: 'load_private_key({{.key}}).sign_pss("{{upper .hash}}", {{.data.AsIs}}, salt_length: {{.salt}}, mgf1_hash: "{{upper .hash}}")'
  pss_verify: 'load_public_key({{.key}}).verify_pss("{{upper .hash}}", {{.signature}}, {{.data.AsIs}}, salt_length: {{.salt}}, mgf1_hash: "{{upper .hash}}")'
  ecdsa_sign: load_private_key({{.key}}).sign("{{upper .hash}}", {{.data.AsIs}})
  ecdsa_verify: load_public_key({{.key}}).verify("{{upper .hash}}", {{.signature}}, {{.data.AsIs}})
  ecdsa_rs_sign: sign_ecdsa({{.key}}, "{{upper .hash}}", {{.data.AsIs}})
  ecdsa_rs_verify: load_public_key({{.key}}).verify("{{upper .hash}}", ecdsa_der({{.signature}}), {{.data.AsIs}})
  ed25519_sign: load_private_key({{.key}}).sign(nil, {{.data.AsIs}})
  ed25519_verify: load_public_key({{.key}}).verify(nil, {{.signature}}, {{.data.AsIs}})
  cert_attribute: load_certificate({{.key}}).subject.to_a.assoc("{{.attribute}}")[1]
  cert_serial: load_certificate({{.key}}).serial.to_s(16).downcase
  public_der: load_public_key({{.key}}).public_to_der

  zero_bytes: "\"\\0\".b * {{.count}}"
  zero_pad: zero_pad({{.data}}, {{.size}})
  cbc_encrypt: 'cbc_encrypt("{{.cipher}}", {{.key.AsIs}}, {{.iv.AsIs}}, {{.data.AsIs}}, padded: {{eq .padding "pkcs7"}})'
  cbc_decrypt: cbc_decrypt({{.key.AsIs}}, {{.iv.AsIs}}, {{.data}})
  gcm_encrypt: gcm_encrypt({{.key.AsIs}}, {{.iv.AsIs}}, {{.data.AsIs}}, {{.extra.AsIs}})
  gcm_decrypt: gcm_decrypt({{.key.AsIs}}, {{.iv.AsIs}}, {{.data}}, {{.extra.AsIs}})
  without_tag: "{{.sealed}}[0...-16]"
  oaep_encrypt: 'load_public_key({{.key}}).encrypt({{.data}}, rsa_padding_mode: "oaep", rsa_oaep_md: "{{upper .hash}}")'
  oaep_decrypt: 'load_private_key({{.key}}).decrypt({{.data}}, rsa_padding_mode: "oaep", rsa_oaep_md: "{{upper .hash}}")'

  required_header: required_header({{.headers}}, {{.name}})
  match: match_form({{.text}}, {{.pattern}}, {{.what}})
  group: "{{.groups}}[{{.index}}]"
  field_values: field_values({{.text}}, {{.mark}}, {{.start}})
  field_value: field_values({{.text}}, {{.mark}}, {{.start}}).first
  quoted_value: quoted_value({{.text}}, {{.name}})
  same: OpenSSL.secure_compare({{.left.AsIs}}, {{.right.AsIs}})
  any_same: "{{.list}}.any? { |candidate| OpenSSL.secure_compare(candidate, {{.text}}) }"
