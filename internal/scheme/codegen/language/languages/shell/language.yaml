title: Shell
file: request.sh
verifier_file: verifier.sh

# Text is a quoted word, bytes are a command that prints them, and a truth is a command that
# succeeds. A variable holds bytes as hex. A command that prints text is marked "checked", so that
# it gets a variable: $(...) would hide its failure and drop a line feed at its end.
indent: "  "
comment: "#"
separator: " "
group: "{ %s; }"
operators: ["&&", "||"]
locals: snake
fields: snake
reserved: method now nonce credentials given_credentials request_url request_body signed_url signed_body signed_headers
raw_body: text
any_header: true
strings:
  - {open: "'", close: "'", forbids: "'"}
  - {open: $', close: "'", byte: '\x%02x', forbids: "\0", escapes: {"'": "\\'", '\': '\\', "\n": '\n', "\r": '\r', "\t": '\t'}}
interpolation:
  open: '"'
  close: '"'
  variable: ${%s}
  forbids: "!"
  escapes: {'"': '\"', '\': '\\', $: '\$', "`": '\`'}
time_layout: {"%Y": "%Y", "%m": "%m", "%d": "%d", "%H": "%H", "%M": "%M", "%S": "%S", "%L": "%3N", "%f": "%6N", "%a": "%a", "%b": "%b", T: T, Z: Z}
words:
  attribute: {CN: commonName, serialNumber: serialNumber}
imports:
  jq: jq
libraries:
  jq: It needs jq.

forms:
  variable: '"${{.name}}"'
  variable bytes: from_hex "${{.name}}"
  variable list: '"${{"{"}}{{.name}}[@]}"'
  variable pairs: printf %s "${{.name}}"
  variable url: "{{.name}}"
  variable headers: "{{.name}}"
  variable groups: "{{.name}}"
  let: '{{.name}}={{.value}}{{if .value.Mentions "$("}} || return{{end}}'
  let bytes: "{{.name}}=$({{.value}} | to_hex) || return"
  let textual: &exactly |-
    {{if or (.value.Mentions " | ") (.value.Mentions "{ ")}}IFS= read -rd '' {{.name}} < <({{.value}} && printf '\0'){{else}}capture {{.name}} {{.value}}{{end}} || return
  let bool: "{{.name}}=$({{.value}} && echo true || echo false)"
  let list: "{{.name}}=({{.value}})"
  let pairs: "{{.name}}=$({{.value}}) || return"
  let url: "local -A {{.name}}\nsplit_url {{.name}} {{.value}} || return"
  let headers: "local -A {{.name}}\nread_headers {{.name}} {{.value}}"
  let_checked: "{{.name}}=$({{.value}}) || return"
  let_checked text: *exactly
  let_checked bytes: "{{.name}}=$({{.value}} | to_hex) || return"
  let_checked list: mapfile -td '' {{.name}} < <({{.value}})
  let_checked headers: "local -A {{.name}}\nread_headers {{.name}} {{.value}}"
  let_checked groups: "{{.value}} || return\n{{.name}}=(\"${BASH_REMATCH[@]}\")"
  declare: ""
  if: if {{.condition}}; then
  else_if: "elif {{.condition}}; then"
  else: else
  end_if: fi
  each: for {{.name}} in {{.list}}; do
  end_each: done
  fail: fail {{.message}} || return
  return_request: "signed_url={{.url}}\nsigned_body={{.body}}\nmapfile -t signed_headers < <(list_headers {{.headers}}){{if nested}}\nreturn{{end}}"
  return_body: "{{.body.Bytes}}{{if nested}}\nreturn{{end}}"

  "true": "true"
  "false": "false"
  and: "{{.left}} && {{.right}}"
  or: "{{.left}} || {{.right}}"
  not: '! {{if .value.Mentions "! "}}{ {{.value}}; }{{else}}{{.value}}{{end}}'
  present: '[[ -n {{if .value.IsBytes}}$({{.value}} | to_hex){{else}}{{.value}}{{end}} ]]'
  present | not: '[[ -z {{if .value.IsBytes}}$({{.value}} | to_hex){{else}}{{.value}}{{end}} ]]'
  failure: {code: "fail {{.message}}", checked: true}

  utf8: printf %s {{.text}}
  from_utf8: {code: "{{.data}}", checked: true}
  bytes_literal: from_hex {{.hex}}
  concat: '{{.pieces.Join ""}}'
  concat_bytes: '{ {{.pieces.Join " && "}}; }'
  list: "{{.items}}"
  growing_list: "{{.items}}"
  append: "{{.list.Name}}+=({{.items}})"
  join: {code: "join_by {{.separator}} {{.list}}", gives: bytes}
  split_list: {code: "split_list {{.text}} {{.separator}}", checked: true}
  is_empty_list: '((${#{{.list.Name}}[@]} == 0))'

  credential: '"${{.name}}"'
  request_method: '"$method"'
  request_body: '"$request_body"'
  given_body: '"$body"'
  request_headers: '"${@:5}"'
  request_url: '"$(encode_url "$request_url")"'
  received_url: '"$request_url"'
  now: '"$now"'
  nonce: '"$nonce"'

  url_protocol: '"${{"{"}}{{.url}}[protocol]}"'
  url_host: '"${{"{"}}{{.url}}[host]}"'
  url_path: '"${{"{"}}{{.url}}[path]}"'
  url_query: '"${{"{"}}{{.url}}[query]}"'
  url_target: '"${{"{"}}{{.url}}[target]}"'
  url_text: '"${{"{"}}{{.url}}[origin]}${{"{"}}{{.url}}[target]}"'
  with_query: '"${{"{"}}{{.url}}[origin]}${{"{"}}{{.url}}[path]}${{"{"}}{{.query.Name}}:+?${{.query.Name}}}"'
  url_encode: '"$({{.data}} | url_encode)"'
  url_decode: {code: "url_decode {{.text}}", gives: bytes}
  form_encode: '"$({{.text.Bytes}} | form_encode)"'
  drop_segments: '"$(drop_segments {{.path}} {{.count}})"'
  clean_path: '"$(clean_path {{.path}})"'

  has_param: has_param {{.query}} {{.names}}
  add_param: '"$(add_param {{.query}} {{.name}} {{.value}})"'
  param: {code: "get_param {{.query}} {{.name}}", checked: true}
  without_params: {code: "without_params {{.query}} {{.names}}", gives: bytes}
  without_empty_params: {code: "without_empty_params {{.query}}", gives: bytes}
  sort_params: {code: "sort_params {{.query}}", gives: bytes}
  sort_params_fully: {code: "sort_params_fully {{.query}}", gives: bytes}
  normalize_params: '"$(normalize_params {{.query}})"'

  form_pairs: {code: "form_pairs {{.form}}", checked: true}
  pair_named: {code: "{{.pairs}} | pair_named {{.name}}", checked: true}
  pairs_without: "{{.pairs}} | jq 'map(select(.[0] | IN($ARGS.positional[]) | not))' --args -- {{.names}}"
  pairs_without_values: "{{.pairs}} | jq 'map(select(.[1] | IN($ARGS.positional[]) | not))' --args -- {{.values}}"
  pairs_only: "{{.pairs}} | only_names {{.patterns}}"
  pairs_filled: "{{.pairs}} | jq 'map(select(.[1] != \"\"))'"
  pairs_sorted: "{{.pairs}} | jq 'sort_by(.[0])'"
  pairs_sorted_any_case: "{{.pairs}} | jq 'sort_by(.[0] | ascii_downcase)'"
  pairs_upper: "{{.pairs}} | jq 'map(.[0] |= ascii_upcase)'"
  pairs_lower: "{{.pairs}} | jq 'map(.[0] |= ascii_downcase)'"
  pairs_names: {code: "{{.pairs}} | jq -j '.[] | .[0], \"\\u0000\"'", checked: true}
  pairs_values: {code: "{{.pairs}} | jq -j '.[] | .[1], \"\\u0000\"'", checked: true}
  pairs_join: {code: "{{.pairs}} | join_pairs {{.between}} {{.separator}}", gives: bytes}
  pairs_url_encoded: '"$({{.pairs}} | encode_pairs url_encode)"'
  pairs_form_encoded: '"$({{.pairs}} | encode_pairs form_encode)"'
  pairs_text: {code: "{{.pairs}} | pairs_text", gives: bytes}

  get_header: '"${{"{"}}{{.headers}}[{{.name.Lower}}]-}"'
  has_header: '[[ -n ${{"{"}}{{.headers}}[{{.name.Lower}}]+set} ]]'
  has_header | not: '[[ -z ${{"{"}}{{.headers}}[{{.name.Lower}}]+set} ]]'
  set_header: "{{.headers}}[{{.name.Lower}}]={{.value}}"
  remove_header: remove_header {{.headers}} {{.name.Lower}}
  with_header: {code: '"$(with_header {{.headers}} {{.name.Lower}} {{.value}})"', checked: true}
  header_names: '"$(header_names {{.headers}} {{.patterns}})"'
  header_lines: {code: "header_lines {{.headers}} {{.patterns}}", gives: bytes}

  is: "[[ {{.text}} == {{.other}} ]]"
  is | not: "[[ {{.text}} != {{.other}} ]]"
  is_any: '[[ {{.text}} == @({{.others.Join "|"}}) ]]'
  starts_with: "[[ {{.text}} == {{.other}}* ]]"
  starts_with | not: "[[ {{.text}} != {{.other}}* ]]"
  starts_with_any: '[[ {{.text}} == @({{.others.Join "|"}})* ]]'
  ends_with: "[[ {{.text}} == *{{.other}} ]]"
  contains: "[[ {{.text}} == *{{.other}}* ]]"
  is_ascii: "[[ {{.text}} != *[![:ascii:]]* ]]"
  matches: jq -en --arg text {{.text}} --arg pattern {{.pattern}} '$text | test($pattern)' >/dev/null
  upper: '"${{"{"}}{{.text.Name}}^^}"'
  lower: '"${{"{"}}{{.text.Name}},,}"'
  upper_ascii: '"${{"{"}}{{.text.Name}}^^}"'
  lower_ascii: '"${{"{"}}{{.text.Name}},,}"'
  trim: '"$(trim {{.text}})"'
  trim_prefix: '"${{"{"}}{{.text.Name}}#{{.prefix}}}"'
  trim_suffix: '"${{"{"}}{{.text.Name}}%{{.suffix}}}"'
  trim_end: {code: "trim_end {{.text}} {{.char}}", gives: bytes}
  remove_whitespace: '"$({{.text.Bytes}} | tr -d ''[:space:]'')"'
  squeeze_spaces: {code: "{{.text.Bytes}} | tr -s ' '", gives: bytes}
  replace: '"${{"{"}}{{.text.Name}}//{{.old}}/{{.new}}}"'
  before: '"${{"{"}}{{.text.Name}}%%{{.mark}}*}"'
  after: {code: "text_after {{.text}} {{.mark}}", gives: bytes}
  split: {code: "piece_at {{.text}} {{.mark}} {{.index}}", gives: bytes}
  first: '{{if .value.IsBytes}}{{.value}} | first_bytes {{.count}}{{else}}"${{"{"}}{{.value.Name}}:0:{{.count}}}"{{end}}'
  last: '{{if .value.IsBytes}}{{.value}} | tail -c {{.count}}{{else}}"$({{.value.Bytes}} | tail -c {{.count}})"{{end}}'
  skip: '{{if .value.IsBytes}}{{.value}} | tail -c "+$(({{.count}} + 1))"{{else}}"${{"{"}}{{.value.Name}}:{{.count}}}"{{end}}'
  length: '"$({{.data}} | wc -c)"'
  pad_left: '"$(padding {{.text.Held}} {{.width}} {{.char}})"{{.text}}'
  pad_right: '{{.text.Held}}"$(padding {{.text}} {{.width}} {{.char}})"'

  json_string: '"$(json_string {{.text}})"'
  json_escape: '"$(json_escape {{.text}})"'
  json_member: '"$(json_member {{.name}} {{.value}})"'
  spread_path: "${{\"{\"}}{{.path.Name}}//./ }"
  json_field: {code: "exact_jq {{.json}} 'at($ARGS.positional) | text'{{.path.More}}", checked: true}
  json_scalar: {code: "exact_jq {{.json}} 'at($ARGS.positional) | scalars | text'{{.path.More}}", checked: true}
  json_pairs: {code: "exact_jq {{.json}} 'at($ARGS.positional) | pairs | map(.[1] |= text)'{{.path.More}}", checked: true}
  json_simple_pairs: {code: "exact_jq {{.json}} 'at($ARGS.positional) | pairs | map(select(.[1] | iterables // null | not) | .[1] |= text)'{{.path.More}}", checked: true}
  json_set: {code: "json_set {{.json}} {{.raw}}{{.path.More}}", checked: true}
  minify_json: {code: "minify_json {{.json}}", checked: true}

  add_seconds: '"$(({{.time.Name}} + {{.count}} * 1000))"'
  add_milliseconds: '"$(({{.time.Name}} + {{.count}}))"'
  format_time: '"$(format_time {{.time}} {{.layout}})"'
  unix: '"$(({{.time.Name}} / 1000))"'
  unix_ms: "{{.time}}"
  http_date: '"$(format_time {{.time}} ''%a, %d %b %Y %H:%M:%S GMT'')"'
  from_unix: {code: "parse_digits {{.text}}000", checked: true}
  from_unix_ms: {code: "parse_digits {{.text}}", checked: true}
  from_iso8601: {code: "parse_time {{.text}}", checked: true}
  from_http_date: {code: "parse_time {{.text}}", checked: true}
  has_passed: "(({{.time.Name}} < {{.now.Name}}))"
  is_stale: is_stale {{.time}} {{.now}}

  uuid: '"$(new_uuid)"'
  random_text: '"$(random_text {{.alphabet}} {{.length}})"'
  random_int: '"$(({{if ne .least "0"}}{{.least}} + {{end}}16#$(openssl rand -hex 7) % {{.count}}))"'
  current_time: '"$(date +%s%3N)"'
  header_line: "{{.line}}"
  require_env: '"${{"{"}}{{.name}}:?set this environment variable}"'
  optional_env: '"${{"{"}}{{.name}}-}"'

  hex: '"$({{.data}} | to_hex)"'
  base64: '"$({{.data}} | base64 -w0)"'
  base64url: '"$({{.data}} | to_base64url)"'
  from_hex: {code: "from_hex {{.text}}", checked: true}
  from_base64: {code: "{{.text.Bytes}} | base64 -d", checked: true}
  from_base64url: {code: "from_base64url {{.text}}", checked: true}
  hash: "{{.data}} | openssl dgst -{{.hash}} -binary"
  hmac: '{{.data}} | openssl dgst -{{.hash}} {{if .key.IsBytes}}-mac HMAC -macopt "hexkey:${{.key.BytesName}}"{{else}}-hmac {{.key.AsIs}}{{end}} -binary'
  crc32: '"$({{.data}} | crc32)"'
  rsa_sign: "{{.data}} | openssl dgst -{{.hash}} -sign <(printf %s {{.key}})"
  rsa_verify: "{{.data}} | is_signed {{.key}} <({{.signature}}) -{{.hash}}"
  pss_sign: "{{.data}} | openssl dgst -{{.hash}} -sign <(printf %s {{.key}}) -sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:{{.salt}}"
  pss_verify: "{{.data}} | is_signed {{.key}} <({{.signature}}) -{{.hash}} -sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:{{.salt}}"
  ecdsa_sign: "{{.data}} | openssl dgst -{{.hash}} -sign <(printf %s {{.key}})"
  ecdsa_verify: "{{.data}} | is_signed {{.key}} <({{.signature}}) -{{.hash}}"
  ecdsa_rs_sign: "{{.data}} | sign_ecdsa {{.key}} -{{.hash}}"
  ecdsa_rs_verify: '{{.data}} | is_signed {{.key}} <(ecdsa_der "${{.signature.BytesName}}") -{{.hash}}'
  cert_attribute: {code: 'subject_attribute {{.key}} {{spell "attribute" .attribute}}', checked: true}
  cert_serial: {code: "certificate_field {{.key}} -serial | tr A-F a-f", checked: true}
  public_der: "print_public_key {{.key}} | openssl pkey -pubin -outform DER"

  zero_bytes: "head -c {{.count}} /dev/zero"
  zero_pad: "{{.data}} | zero_pad {{.size}}"
  cbc_encrypt: '{{.data}} | cbc {{.cipher}} "${{.key.BytesName}}" "${{.iv.BytesName}}"{{if eq .padding "none"}} -nopad{{end}}'
  cbc_decrypt: '{{.data}} | cbc aes "${{.key.BytesName}}" "${{.iv.BytesName}}" -d'

  required_header: '"$(required_header {{.headers}} {{.name}})"'
  match: {code: "match_form {{.text}} {{.pattern}} {{.what}}", checked: true}
  group: '"${{"{"}}{{.groups}}[{{.index}}]}"'
  field_values: {code: "field_values {{.text}} {{.mark}} {{.start}}", checked: true}
  field_value: '"$(field_value {{.text}} {{.mark}} {{.start}})"'
  quoted_value: '"$(quoted_value {{.text}} {{.name}})"'
  same: safe_equal {{.left}} {{.right}}
  any_same: any_equal {{.text}} {{.list}}
