# Not a request.
name: acme
variables:
  api_key: {optional: true}
  secret: {secret: true}
options:
  digest: {values: [sha256, sha512]}
  case: {values: [lower, upper]}
steps:
  - name: canonical
    join: "\n"
    parts:
      - method: method
      - path: target
      - body hash: body | sha256 | hex
  - name: signature
    value: canonical | hmac_sha256(secret) | hex
headers:
  - {name: X-Signature, value: "{signature}"}
