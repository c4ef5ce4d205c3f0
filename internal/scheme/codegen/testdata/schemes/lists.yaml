# The functions of lists, on a JSON body and on a query.
name: lists
variables:
  secret: {secret: true}
steps:
  - {name: listed, value: body | members}
  - name: canonical
    join: "|"
    parts:
      - sorted: listed | without_empty_params | sort_params | join_params('=', '&')
      - any case: "listed | sort_params_by('name, any case') | join_names(',')"
      - upper: listed | upper_names | without_params('EMPTY', 'N') | join_values(';')
      - lower: listed | lower_names | sort_params_by('name') | encode_params
      - only: listed | only_params('z*', 'n', '*se', 'n') | form_encode_params
      - simple: body | simple_members | without_values('true', '') | join_params(':', ';')
      - as text: body | members('o') | sort_params
      - fields: "'{body | field('n')} {body | field('o')} {body | field('o.l.1')} {body | field('none')} {body | field('gone')}'"
      - minified: body | minify_json
      - query: query | without_empty_params | sort_params_by('name', 'value')
      - decoded: query | members | field('b c')
  - {name: signature, value: canonical | hmac_sha256(secret) | hex}
body:
  - {name: meta.time, value: "{now | unix}", bare: true}
headers:
  - {name: X-Canonical, default: "{canonical | url_encode}"}
  - {name: X-Signature, value: "{signature}"}
tolerance: 1m
tests:
  - variables: {secret: s}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://api.test/?b%20c=x+y&a=2&a=1&e=&a-b=0
      body: '{"zé":"a&b=c+d%~*","Upper Case":"Zoë \"q\"\n\ud83d\ude00","n":10.50,"empty":"","none":null,"7":true,"o":{"y": "1 &", "l": [1e2, "x"], "b": {}}}'
    want:
      url: https://api.test/?b%20c=x+y&a=2&a=1&e=&a-b=0
