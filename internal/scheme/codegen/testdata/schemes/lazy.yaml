# An arm that is not chosen would fail: json_field of a form, and hex that is not.
name: lazy
variables:
  secret: {secret: true}
steps:
  - name: canonical
    parts:
      - amount: if(body | starts_with('{{'), body | json_field('amount'), body | param('amount'))
      - either: path or (path | from_hex | hex)
      - both: (query and (body | json_field('amount'))) or 'none'
  - {name: signature, value: canonical | hmac_sha256(secret) | hex}
headers:
  - {name: X-Signature, value: "{signature}"}
tests:
  - variables: {secret: s}
    request: {method: POST, url: "https://api.test/pay", body: "amount=10.00"}
    want: {canonical: 10.00/paynone}
