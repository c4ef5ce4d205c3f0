title: Python
file: request.py
verifier_file: verifier.py

indent: "    "
comment: "#"
between_helpers: "\n\n\n"
wrap: {width: 100, comma: true, together: true, operator: enclosed}
locals: snake
fields: snake
reserved: >-
  False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda nonlocal not or pass raise return try while with yield bytes dict hash id int len list max min
  sorted str type request credentials now nonce sign verify open_body main name value
body: bytes
any_header: true
strings:
  - {open: '"', close: '"', rune: '\U%08x', escapes: {'"': '\"', '\': '\\', "\n": '\n', "\r": '\r', "\t": '\t'}}
  - {open: "'", close: "'", rune: '\U%08x', escapes: {"'": "\\'", '\': '\\', "\n": '\n', "\r": '\r', "\t": '\t'}}
  - {open: 'r"', close: '"', forbids: '"', not_last: '\'}
interpolation:
  open: f"
  close: '"'
  hole: "{%s}"
  escapes: {'"': '\"', '\': '\\', "\n": '\n', "\r": '\r', "\t": '\t', "{": "{{", "}": "}}"}
time_layout: {"%Y": "%Y", "%m": "%m", "%d": "%d", "%H": "%H", "%M": "%M", "%S": "%S", "%f": "%f", "%a": "%a", "%b": "%b", T: T, Z: Z}
words:
  cipher: {aes: algorithms.AES, des3: TripleDES}
  attribute: {CN: COMMON_NAME, serialNumber: SERIAL_NUMBER}

imports:
  base64.: import base64
  dataclass: from dataclasses import dataclass
  datetime: from datetime import datetime
  timedelta: from datetime import timedelta
  timezone: from datetime import timezone
  email.: import email.utils
  hashlib.: import hashlib
  hmac.: import hmac
  HTTPConnection: from http.client import HTTPConnection, HTTPSConnection
  Headers: from wsgiref.headers import Headers
  json.: import json
  minidom.: from xml.dom import minidom
  os.: import os
  random.: import random
  re.: import re
  secrets.: import secrets
  sys.: import sys
  uuid.: import uuid
  zlib.: import zlib
  parse_qsl: from urllib.parse import parse_qsl
  quote: from urllib.parse import quote
  quote_plus: from urllib.parse import quote_plus
  unquote: from urllib.parse import unquote
  unquote_to_bytes: from urllib.parse import unquote_to_bytes
  urlencode: from urllib.parse import urlencode
  urlsplit: from urllib.parse import urlsplit
  x509.: from cryptography import x509
  InvalidSignature: from cryptography.exceptions import InvalidSignature
  InvalidTag: from cryptography.exceptions import InvalidTag
  hashes.: from cryptography.hazmat.primitives import hashes
  serialization.: from cryptography.hazmat.primitives import serialization
  ec.: from cryptography.hazmat.primitives.asymmetric import ec
  padding.: from cryptography.hazmat.primitives.asymmetric import padding
  utils.: from cryptography.hazmat.primitives.asymmetric import utils
  Cipher: from cryptography.hazmat.primitives.ciphers import Cipher
  algorithms.: from cryptography.hazmat.primitives.ciphers import algorithms
  modes.: from cryptography.hazmat.primitives.ciphers import modes
  AESGCM: from cryptography.hazmat.primitives.ciphers.aead import AESGCM
  PKCS7: from cryptography.hazmat.primitives.padding import PKCS7
merge_imports: " import "
libraries:
  from cryptography: "It needs the package cryptography: pip install cryptography"

forms:
  variable: "{{.name}}"
  let: "{{.name}} = {{.value}}"
  declare: ""
  if: "if {{.condition}}:"
  else_if: "elif {{.condition}}:"
  else: "else:"
  end_if: ""
  each: "for {{.name}} in {{.list}}:"
  end_each: ""
  fail: raise ValueError({{.message}})
  return_request: return Request(request.method, {{.url}}, dict({{.headers}}.items()), {{.body}})
  return_body: return {{.body.Bytes}}

  "true": "True"
  "false": "False"
  and: "{{.left}} and {{.right}}"
  or: "{{.left}} or {{.right}}"
  not: not {{.value}}
  present: "{{.value}}"
  conditional: "{{.then}} if {{.condition}} else {{.otherwise}}"
  either: "{{.first}} or {{.second}}"
  failure: fail({{.message}})

  utf8: "{{if .text.IsASCIILiteral}}b{{.text}}{{else}}{{.text}}.encode(){{end}}"
  from_utf8: "{{.data}}.decode()"
  bytes_literal: bytes.fromhex({{.hex}})
  concat: '{{.pieces.Join " + "}}'
  concat_bytes: '{{.pieces.Join " + "}}'
  list: "[{{.items}}]"
  growing_list: "[{{.items}}]"
  append: "{{if .items.Many}}{{.list}} += [{{.items}}]{{else}}{{.list}}.append({{.items}}){{end}}"
  join: "{{.separator}}.join({{.list}})"
  split_list: "[piece for piece in {{.text}}.split({{.separator}}) if piece]"
  is_empty_list: not {{.list}}

  credential: credentials.{{.name}}
  request_method: request.method
  request_body: request.body
  given_body: body
  request_headers: Headers(list(request.headers.items()))
  request_url: parse_url(request.url)
  received_url: urlsplit(request.url)
  now: now
  nonce: nonce

  url_protocol: "{{.url}}.scheme"
  url_host: "{{.url}}.netloc"
  url_path: "{{.url}}.path"
  url_query: "{{.url}}.query"
  url_target: request_target({{.url}})
  url_text: "{{.url}}.geturl()"
  with_query: "{{.url}}._replace(query={{.query}}).geturl()"
  url_encode: quote({{.data.AsIs}}, safe="")
  url_decode: unquote({{.text}}, errors="strict")
  form_encode: form_encode({{.text}})
  drop_segments: drop_segments({{.path}}, {{.count}})
  clean_path: clean_path({{.path}})

  has_param: has_param({{.query}}, {{.names}})
  add_param: add_param({{.query}}, {{.name}}, {{.value}})
  param: get_param({{.query}}, {{.name}})
  without_params: without_params({{.query}}, {{.names}})
  without_empty_params: without_empty_params({{.query}})
  sort_params: sort_params({{.query}})
  sort_params_fully: sort_params_fully({{.query}})
  normalize_params: normalize_params({{.query}})

  form_pairs: form_pairs({{.form}})
  pair_named: "pair_named({{.pairs}}, {{.name}})"
  pair_name: "{{.pair}}[0]"
  pair_value: "{{.pair}}[1]"
  pairs_without: without_names({{.pairs}}, {{.names}})
  pairs_without_values: "without_values({{.pairs}}, {{.values}})"
  pairs_only: only_names({{.pairs}}, {{.patterns}})
  pairs_filled: "[(name, value) for name, value in {{.pairs}} if value]"
  pairs_sorted: "sorted({{.pairs}}, key=lambda pair: pair[0])"
  pairs_sorted_any_case: "sorted({{.pairs}}, key=lambda pair: lower_ascii(pair[0]))"
  pairs_upper: "[(upper_ascii(name), value) for name, value in {{.pairs}}]"
  pairs_lower: "[(lower_ascii(name), value) for name, value in {{.pairs}}]"
  pairs_names: "[pair[0] for pair in {{.pairs}}]"
  pairs_values: "[pair[1] for pair in {{.pairs}}]"
  pairs_join: join_pairs({{.pairs}}, {{.between}}, {{.separator}})
  pairs_url_encoded: urlencode({{.pairs}}, quote_via=quote)
  pairs_form_encoded: urlencode({{.pairs}}, safe="*").replace("~", "%7E")
  pairs_text: pairs_text({{.pairs}})

  get_header: '{{.headers}}.get({{.name}}, "")'
  has_header: "{{.name}} in {{.headers}}"
  has_header | not: "{{.name}} not in {{.headers}}"
  set_header: "{{.headers}}[{{.name}}] = {{.value}}"
  default_header: "{{.headers}}.setdefault({{.name}}, {{.value}})"
  remove_header: del {{.headers}}[{{.name}}]
  with_header: with_header({{.headers}}, {{.name}}, {{.value}})
  header_names: header_names({{.headers}}, {{.patterns}})
  header_lines: header_lines({{.headers}}, {{.patterns}})

  is: "{{.text.AsIs}} == {{if .text.IsBytes}}{{.other.Bytes}}{{else}}{{.other}}{{end}}"
  is | not: "{{.text.AsIs}} != {{if .text.IsBytes}}{{.other.Bytes}}{{else}}{{.other}}{{end}}"
  is_any: "{{.text}} in ({{.others}})"
  is_any | not: "{{.text}} not in ({{.others}})"
  starts_with: "{{.text}}.startswith({{.other}})"
  starts_with_any: "{{.text}}.startswith(({{.others}}))"
  ends_with: "{{.text}}.endswith({{.other}})"
  contains: "{{.other}} in {{.text}}"
  contains | not: "{{.other}} not in {{.text}}"
  is_ascii: "{{.text.AsIs}}.isascii()"
  matches: re.search({{.pattern}}, {{.text}}, re.ASCII)
  upper: "{{.text}}.upper()"
  lower: "{{.text}}.lower()"
  upper_ascii: {code: "{{.text.Bytes}}.upper()", gives: bytes}
  lower_ascii: {code: "{{.text.Bytes}}.lower()", gives: bytes}
  trim: '{{.text}}.strip(" \t\n\v\f\r")'
  trim_prefix: "{{.text}}.removeprefix({{.prefix}})"
  trim_suffix: "{{.text}}.removesuffix({{.suffix}})"
  trim_end: "{{.text}}.rstrip({{.char}})"
  remove_whitespace: {code: 'b"".join({{.text.Bytes}}.split())', gives: bytes}
  squeeze_spaces: re.sub(" +", " ", {{.text}})
  replace: "{{.text}}.replace({{.old}}, {{.new}})"
  before: "{{.text}}.partition({{.mark}})[0]"
  after: "{{.text}}.partition({{.mark}})[2]"
  split: piece_at({{.text}}, {{.mark}}, {{.index}})
  first: "{{.value}}[:{{.count}}]"
  last: "{{.value}}[-{{.count}}:]"
  skip: "{{.value}}[{{.count}}:]"
  length: str(len({{.data}}))
  pad_left: "{{.text}}.rjust({{.width}}, {{.char}})"
  pad_right: "{{.text}}.ljust({{.width}}, {{.char}})"

  json_string: json.dumps({{.text}}, ensure_ascii=False)
  json_escape: json.dumps({{.text}}, ensure_ascii=False)[1:-1]
  json_raw: json_raw({{.json}}{{.path.More}})
  spread_path: "*{{.path}}.split(\".\")"
  json_field: json_field({{.json}}{{.path.More}})
  json_scalar: json_scalar({{.json}}{{.path.More}})
  json_pairs: json_pairs({{.json}}{{.path.More}})
  json_items: list(json_members(json_raw({{.json}}{{.path.More}})).values())
  json_simple_pairs: "json_simple_pairs({{.json}}{{.path.More}})"
  json_set: json_set({{.json}}, {{.raw}}{{.path.More}})
  flat_members: flat_members({{.json}}, {{.opening}}, {{.closing}})
  minify_json: minify_json({{.json}})
  sort_json: sort_json({{.json}})
  join_json: join_json({{.json}}, {{.between}}, {{.separator}})
  object: '{{"{"}}{{.members}}}'
  object_member: "{{.name}}: {{.value}}"
  object_spread: "**({{.object}})"
  object_number: int({{.digits}})
  unix | object_number: int({{.time}}.timestamp())
  object_json: compact_json({{.object}})

  xml_field: xml_field({{.xml}}{{.path.More}})
  xml_set: xml_set({{.xml}}, {{.value}}{{.path.More}})
  xml_add: xml_add({{.xml}}, {{.markup}}{{.path.More}})

  add_seconds: "{{.time}} + timedelta(seconds={{.count}})"
  add_milliseconds: "{{.time}} + timedelta(milliseconds={{.count}})"
  format_time: "{{.time}}.strftime({{.layout}})"
  unix: str(int({{.time}}.timestamp()))
  unix_ms: unix_ms({{.time}})
  http_date: email.utils.format_datetime({{.time}}, usegmt=True)
  iso8601_ms: '{{.time}}.isoformat(timespec="milliseconds").replace("+00:00", "Z")'
  time %L: '{{.time}}.strftime("%f")[:3]'
  from_unix: from_unix_ms(int({{.text}}) * 1000)
  from_unix_ms: from_unix_ms(int({{.text}}))
  from_iso8601: parse_iso8601({{.text}})
  from_http_date: parse_http_date({{.text}})
  has_passed: "{{.time}} < {{.now}}"
  is_stale: abs({{.now}} - {{.time}}) > TOLERANCE

  uuid: str(uuid.uuid4())
  random_text: random_text({{.alphabet}}, {{.length}})
  random_bytes: secrets.token_bytes({{.count}})
  random_int: str(random.randint({{.least}}, {{.most}}))
  current_time: datetime.now(timezone.utc)
  require_env: require_env("{{.name}}")
  optional_env: os.environ.get("{{.name}}", "")

  hex: "{{.data}}.hex()"
  base64: base64.b64encode({{.data}}).decode()
  base64url: base64url({{.data}})
  from_hex: bytes.fromhex({{.text}})
  from_base64: base64.b64decode({{.text}}, validate=True)
  from_base64url: from_base64url({{.text}})
  hash: hashlib.{{.hash}}({{.data}}).digest()
  hash | hex: hashlib.{{.hash}}({{.data}}).hexdigest()
  hmac: hmac.digest({{.key}}, {{.data}}, "{{.hash}}")
  crc32: str(zlib.crc32({{.data}}))
  rsa_sign: load_private_key({{.key}}).sign({{.data}}, padding.PKCS1v15(), hashes.{{upper .hash}}())
  rsa_verify: is_signed({{.key}}, {{.signature}}, {{.data}}, padding.PKCS1v15(), hashes.{{upper .hash}}())
  pss_sign: load_private_key({{.key}}).sign({{.data}}, *pss(hashes.{{upper .hash}}(), {{.salt}}))
  pss_verify: is_signed({{.key}}, {{.signature}}, {{.data}}, *pss(hashes.{{upper .hash}}(), {{.salt}}))
  ecdsa_sign: load_private_key({{.key}}).sign({{.data}}, ec.ECDSA(hashes.{{upper .hash}}()))
  ecdsa_verify: is_signed({{.key}}, {{.signature}}, {{.data}}, ec.ECDSA(hashes.{{upper .hash}}()))
  ecdsa_rs_sign: sign_ecdsa({{.key}}, {{.data}}, hashes.{{upper .hash}}())
  ecdsa_rs_verify: is_signed({{.key}}, ecdsa_der({{.signature}}), {{.data}}, ec.ECDSA(hashes.{{upper .hash}}()))
  ed25519_sign: load_private_key({{.key}}).sign({{.data}})
  ed25519_verify: is_signed({{.key}}, {{.signature}}, {{.data}})
  cert_attribute: subject_attribute({{.key}}, x509.NameOID.{{spell "attribute" .attribute}})
  cert_serial: certificate_serial({{.key}})
  public_der: public_key_der({{.key}})

  zero_bytes: "bytes({{.count}})"
  zero_pad: zero_pad({{.data}}, {{.size}})
  cbc_encrypt: cbc_encrypt({{spell "cipher" .cipher}}({{.key}}), {{.iv}}, {{if eq .padding "pkcs7"}}pkcs7_pad({{.data}}, {{if eq .cipher "aes"}}16{{else}}8{{end}}){{else}}{{.data}}{{end}})
  cbc_decrypt: cbc_decrypt({{.key}}, {{.iv}}, {{.data}})
  gcm_encrypt: AESGCM({{.key}}).encrypt({{.iv}}, {{.data}}, {{.extra}})
  gcm_decrypt: gcm_decrypt({{.key}}, {{.iv}}, {{.data}}, {{.extra}})
  without_tag: "{{.sealed}}[:-16]"
  oaep_encrypt: load_public_key({{.key}}).encrypt({{.data}}, oaep(hashes.{{upper .hash}}()))
  oaep_decrypt: load_private_key({{.key}}).decrypt({{.data}}, oaep(hashes.{{upper .hash}}()))

  required_header: required_header({{.headers}}, {{.name}})
  match: match_form({{.text}}, {{.pattern}}, {{.what}})
  group: "{{.groups}}[{{.index}}]"
  field_values: field_values({{.text}}, {{.mark}}, {{.start}})
  field_value: field_values({{.text}}, {{.mark}}, {{.start}})[0]
  quoted_value: quoted_value({{.text}}, {{.name}})
  same: hmac.compare_digest({{.left.Bytes}}, {{.right.Bytes}})
  any_same: any_same({{.list}}, {{.text}})
