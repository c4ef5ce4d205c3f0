name: rapyd
title: Rapyd
vendor: Rapyd
about: An HMAC-SHA256 of the request and both keys, written as Base64 of its hex text.
checked: description
checked_against: The vendor's description
nonce: hex(16)
tolerance: 60s

variables:
  api_key: {about: The access key}
  secret: {secret: true, about: The secret key}

options:
  webhook_url: {about: "The webhook's URL as Rapyd has it, if a proxy or a tunnel changes it"}

steps:
  - name: timestamp
    about: The time is in seconds.
    value: now | unix
  - name: canonical
    about: Seven values with nothing between them, the secret among them. A body of {} counts as empty.
    parts:
      - method: method | lower
      - path: target
      - salt: nonce
      - timestamp: timestamp
      - access key: api_key
      - secret: secret
      - body: if(body | is('{{}}'), '', body)
  - name: signature
    about: It is the hex text that is Base64-encoded, not the binary HMAC.
    value: canonical | hmac_sha256(secret) | hex | base64

headers:
  - {name: access_key, value: "{api_key}"}
  - {name: salt, value: "{nonce}"}
  - {name: timestamp, value: "{timestamp}"}
  - {name: signature, value: "{signature}"}

rules:
  - when: body | is_json and not body | is(body | minify_json)
    warn: Rapyd refuses JSON with spaces or line breaks between its values, even if the signature fits; make it compact.
  - when: body | contains('.') and body | matches('^([^"]|"([^"\\\\]|\\\\.)*")*[0-9][.][0-9]*0[^0-9]')
    warn: Rapyd refuses a number with a trailing zero, such as 10.50, even if the signature fits; write 10.5 or "10.50".

callback:
  steps:
    - name: canonical
      about: A webhook signs its whole URL, and no method.
      parts:
        - url: webhook_url or url
        - salt: nonce
        - timestamp: now | unix
        - access key: api_key
        - secret: secret
        - body: body
    - name: signature
      about: It is the hex text that is Base64-encoded, not the binary HMAC.
      value: canonical | hmac_sha256(secret) | hex | base64
  headers:
    - {name: salt, value: "{nonce}"}
    - {name: timestamp, value: "{now | unix}"}
    - {name: signature, value: "{signature}"}

tests:
  - name: A payment, derived from Rapyd's description
    variables: {api_key: "demo-key", secret: "demo-secret"}
    time: 2023-11-14T22:13:20Z
    nonce: "0123456789abcdef"
    request:
      method: POST
      url: https://rapyd.example/v1/payments
      body: '{"amount":"10.00"}'
    want:
      headers:
        signature: 'MzY4MmIwMDRlYjE2ZThkY2ZlZjRlNjgyMjRhN2M2MTgwNGUwMWRlZGI4ODQ0NjQ3N2Y5YjIzNmJkOTI0ZjkzNQ=='
