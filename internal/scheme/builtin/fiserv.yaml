name: fiserv
title: Fiserv Commerce Hub
vendor: Fiserv
about: An HMAC-SHA256 of API key, request id, time and body.
checked: description
checked_against: The vendor's description
nonce: uuid
tolerance: 5m

variables:
  api_key: {about: The API key}
  secret: {secret: true, about: The API secret}

options:
  signature_header:
    about: Commerce Hub takes the first; Fiserv's other APIs may take the second
    values: [Authorization, Message-Signature]
  encoding:
    about: Commerce Hub encodes the binary HMAC; Fiserv's IPP Postman collection encodes its hex text
    values: [base64, base64-of-hex]
    accept_any: true

steps:
  - name: timestamp
    about: The time is in milliseconds.
    value: now | unix_ms
  - name: canonical
    about: Four values with nothing between them. The method and the path are not signed.
    parts:
      - api key: api_key
      - request id: nonce
      - timestamp: timestamp
      - body: body
  - name: signature
    about: The binary HMAC is Base64-encoded, and is the whole value of its header.
    cases:
      - {when: encoding | is('base64'), value: canonical | hmac_sha256(secret) | base64}
      - value: canonical | hmac_sha256(secret) | hex | base64

headers:
  - {name: Api-Key, value: "{api_key}"}
  - {name: Client-Request-Id, value: "{nonce}"}
  - {name: Timestamp, value: "{timestamp}"}
  - {name: Auth-Token-Type, value: HMAC, when: signature_header | is('Authorization')}
  - {name: Authorization, value: "{signature}", when: signature_header | is('Authorization')}
  - {name: Message-Signature, value: "{signature}", when: signature_header | is('Message-Signature')}

tests:
  - name: A charge, derived from Fiserv's description
    variables: {api_key: "demo-key", secret: "demo-secret"}
    time: 2023-11-14T22:13:20Z
    nonce: "11111111-2222-4333-8444-555555555555"
    request:
      method: POST
      url: https://fiserv.example/payments/v1/charges
      body: '{"amount":"10.00"}'
    want:
      headers:
        Authorization: 'fcsTKCVDp6kovtPSmGLX8Xz3CE6rOA9xRQQtVQ3PZcI='
