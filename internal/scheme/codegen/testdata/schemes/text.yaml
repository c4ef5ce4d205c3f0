# Every kind of expression, and the functions of text, URLs and headers. Each value is sent in a header.
name: text
title: "Everything */ \\u000a \"\"\" ${x} \u2028 +build é"
about: "coding: utf-7\n+build ignore \\uZZZZ"
nonce: digits(15)
variables:
  secret: {secret: true, about: "a \\u000d\n\"b\""}
  hex_key: {secret: true}
  class: {}
  absent: {optional: true}
options:
  mode: {values: [one, two]}
  free: {}
steps:
  - {name: unused, value: body | md5}
  - {name: early, value: query | sha1 | hex}
  - {name: key, value: secret | from_base64}
  - name: hash
    join: ","
    parts:
      - "md5 \\u000a */": body | md5 | hex
      - sha1: body | sha1 | base64
      - sha256: body | sha256 | sha256 | base64url
      - sha384: body | sha384 | hex | upper | first(9)
      - sha512: body | sha512 | length
      - chained: body | hmac_md5(class | hmac_sha1(key)) | hmac_sha384(hex_key | from_hex) | hex
      - empty key: body | hmac_sha512(absent) | hex
      - round trip: body | base64url | from_base64url | hex
      - lazy: if(absent, '!' | from_hex, key) | hex
      - lazy or: (class or '!{class}' | from_hex | hex)
  - name: len
    join: "|"
    end: "$&"
    parts:
      - upper: body | upper
      - lower: body | lower
      - trim: body | trim
      - bare: body | remove_whitespace
      - squeezed: body | squeeze_spaces
      - json: body | json_escape
      - encoded: body | url_encode
      - decoded: body | url_decode
      - affixes: path | trim_prefix('/a') | trim_suffix('/') | trim_suffix(absent)
      - replaced: body | replace('a', '$&$1\\') | replace(absent, 'x') | replace('', 'y')
      - length: body | length
      - xml: body | xml_escape
      - form: "'{body | form_encode} {query | form_decode}'"
      - cut: "'{body | before('&')}{body | after('&b')}{body | after('nowhere')}{path | trim_end('/')}'"
      - split: "'{body | split('=', 1)} {body | split(' ', '-1')} {body | split('&', 9)}'"
      - ends: "'{body | last(3) | hex} {body | skip(2) | first(999) | hex} {method | last(9)} {method | skip(1)} {method | skip(9)}'"
      - padded: "'{method | pad_left(6, '0')} {method | pad_right(6, '.')} {method | pad_left(1, '0')}'"
      - alphabet: body | sha512 | base64url_padded
      - checksum: body | crc32 | decimal
      - place: "'{protocol} {hostname} {port}'"
      - {label: never, text: "no", when: absent}
      - {label: option, text: "{mode}{free}", when: mode | is('two')}
      - {label: other, text: "no", when: mode | is('one')}
  - {name: names, value: "header_names('x-in-*', 'host')"}
  - name: document
    text: |
      {{"s" : "a\"1.0\\\/\n\u00e9\ud83d\ude00é$1:", "\u00e9": "{class}", "n": -10.00, "big": 12345678901234567890E+2,
       "yes": true, "no": false, "null": null, "o": {{"e": {{}}, "l": [1.50, ["x", "y"], {{"k": "deep"}}], "n": 2}}}}
  - name: members
    join: "|"
    parts:
      - p0: document | json_field('s')
      - p1: document | json_field('é')
      - p2: document | json_field('n')
      - p3: document | json_field('big')
      - p4: document | json_field('yes')
      - p5: document | json_field('no')
      - p6: document | json_field('null')
      - p7: document | json_field('o')
      - p8: document | json_field('o.l')
      - p9: document | json_field('o.l.0')
      - p10: document | json_field('o.l.1.0')
      - p11: document | json_field('o.l.2.k')
      - p12: document | json_field('o.l.02')
      - p13: document | json_field('o.l.3')
      - p14: document | json_field('o.l.length')
      - p15: document | json_field('o.constructor')
      - p16: document | json_field('s.0')
      - p19: document | json_field('absent.a')
  - name: strings
    join: "|"
    parts:
      - url: url
      - host: host
      - members: members
      - early: early
      - dropped: "'{path | drop_segments(2)} {path | drop_segments(0)} {path | drop_segments(99)}'"
      - clean: "'{path | clean_path} {absent | clean_path}'"
      - sorted: query | sort_params
      - normal: query | normalize_params
      - without: query | without_params('a', 'b c')
      - param: "'{query | param('b c')}{query | param('none')}'"
      - values: query | param_values
      - joined: "query | join_params('$&', '\\n')"
      - no pairs: absent | join_params('=', '&')
      - no JSON: absent | json_field('a')
      - header: "'{header('x-typed')}{header('X-None')}{header('x-in-{class | length}')}'"
      - lines: header_lines('host', 'x-in-*', 'content-length', 'user-agent')
  - {name: is_write, value: "method | is('POST', 'PUT')"}
  - {name: skipped, value: body | sha256, when: not is_write}
  - name: truths
    join: ","
    parts:
      - a: is_write
      - b: not is_write
      - c: path | starts_with('/z', '/a')
      - d: path | ends_with('x')
      - e: path | ends_with('x', '/')
      - f: body | contains('zz', 'a=')
      - g: body | is_ascii
      - h: class | is_ascii
      - i: not (absent or body) or not not class and 'yes'
      - j: (absent or class) and (body and is_write)
      - k: if(if(absent, 'a', ''), 'b', if(class, 'c', 'd')) | upper
      - l: skipped | hex
      - n: "method | matches('^P[A-Z]+$')"
      - o: body | is_xml
      - p: body | is_json
      - q: class or fail('never')
      - m: (method | is('GET')) | is('')
  - name: object
    json:
      - {label: "q\"", value: body}
      - {label: n, value: now | add('-1500ms') | unix_ms, bare: true}
      - {label: gone, text: x, when: absent}
      - id: nonce
    then: base64
  - name: nothing
    end: "!"
    parts: [{label: gone, text: x, when: absent}]
  - name: time
    join: "|"
    parts:
      - a: now | add('120s') | unix
      - b: now | zone('+08:00') | iso8601
      - c: now | iso8601_ms
      - d: now | add('-48h') | http_date
      - e: now | zone('-03:30') | format('%Y %m %d %H %M %S %L %f %s %a %b %z %Z %%L 2006 yyyy')
      - f: now | zone('+08:00') | unix
      - g: now | format('%Y%m%dT%H%M%SZ')
  - name: canonical
    text: "{hash}{len}{strings}{truths}{object}{nothing}{time}{names}"
  - {name: signature, value: canonical | hmac_sha256(key) | base64}
sort_query: true
query:
  - {name: sig, value: "{signature}"}
  - {name: "e arly", value: "{early}"}
  - {name: who, value: "{class} é"}
headers:
  - {name: X-Now, value: "{now | unix_us}"}
  - {name: X-Nonce, value: "{nonce}"}
  - {name: X-In-Names, value: "{names}"}
  - {name: X-In-5, default: "{class}"}
  - {name: X-Hash, value: "{hash}"}
  - {name: X-Text, value: "{len | url_encode}"}
  - {name: X-URL, value: "{strings | url_encode}"}
  - {name: X-Truths, value: "{truths}"}
  - {name: X-Object, value: "{object}.{nothing}"}
  - {name: X-Time, value: "{time}"}
  - {name: X-Fields, join: ";", fields: ["t={now | unix}", "v1={signature}"]}
tests:
  - variables: {secret: /+8AgMOp, hex_key: 00FFab, class: Klass}
    options: {mode: two, free: "\"'\\ ${x} $(exit 9) `id` \"\"\" ''' */ ?> \\u0022 \\u000a {a} #{b} %s !! $1 & é\\u0041 \u2028\u202e 😀"}
    time: 2024-01-02T03:04:05.678Z
    nonce: "123456789012345"
    request:
      method: POST
      url: "https://api.test:8443/a/b//d%2Fe/?sig=old&b%20c=%C3%A9+x&a=2&a-b=*&a=1&flag&&Z=~&ref=Zoë"
      headers: {X-Typed: typed, X-In-Also: "1", User-Agent: test}
      body: " \ta=1&b=%C3%A9  ß ıİ\u00a0\v\x01\x7f~*+ \"'\\ ${x} $(exit 9) `id` <&> \\u0022 {a} !! \u2028 😀\r\n"
    want:
      headers: {X-Nonce: "123456789012345"}
