# What reads JSON as it is written, and a signature among the members that it signs.
name: nested
variables:
  secret: {secret: true}
steps:
  - name: each
    for_each: body | members('o')
    join: ","
    text: "{item}>{item_value}"
  - name: canonical
    join: "|"
    parts:
      - flat: body | flat_members('[', ']') | join_params('=', '&')
      - raw: body | raw_field('o.l')
      - sorted: body | raw_field('o') | sort_json
      - joined: body | raw_field('o') | join_json(':', ';')
      - each: each
  - {name: signature, value: canonical | hmac_sha1(secret) | base64}
body:
  - {name: auth.mac, value: "{signature}"}
headers:
  - {name: X-Canonical, default: "{canonical | url_encode}"}
tests:
  - variables: {secret: s}
    request:
      method: POST
      url: https://api.test/
      body: '{"n":-0.10,"o":{"y": "a,b:\"}]", "10": 1, "9": [], "l": [ 1.50, {"k": null, "B": "é"}, "\\" ]}}'
    want:
      url: https://api.test/
