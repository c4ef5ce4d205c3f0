name: payeezy
title: Payeezy
vendor: Fiserv
about: An HMAC-SHA256 of API key, nonce, time, token and body, written as Base64 of its hex text.
checked: sdk
checked_against: A value derived from the rule, which the vendor's SDK reproduces
nonce: digits(18)

variables:
  api_key: {about: The API key}
  token: {about: The merchant token}
  secret: {secret: true, about: The API secret}

steps:
  - name: timestamp
    about: The time is in milliseconds.
    value: now | unix_ms
  - name: canonical
    about: Five values with nothing between them. The method and the path are not signed.
    parts:
      - api key: api_key
      - nonce: nonce
      - timestamp: timestamp
      - token: token
      - body: body
  - name: signature
    about: It is the hex text that is Base64-encoded, not the binary HMAC.
    value: canonical | hmac_sha256(secret) | hex | base64

headers:
  - {name: apikey, value: "{api_key}"}
  - {name: token, value: "{token}"}
  - {name: nonce, value: "{nonce}"}
  - {name: timestamp, value: "{timestamp}"}
  - {name: Authorization, value: "{signature}"}

tests:
  - name: POST
    variables: {api_key: demo-key, token: demo-token, secret: demo-secret}
    time: 2023-11-14T22:13:20Z
    nonce: "12345"
    request:
      method: POST
      url: https://payeezy.example/v1/transactions
      body: '{"amount":"10.00"}'
    want:
      canonical: 'demo-key123451700000000000demo-token{"amount":"10.00"}'
      headers:
        apikey: demo-key
        token: demo-token
        nonce: "12345"
        timestamp: "1700000000000"
        Authorization: NGUwZGRiNTU1NzRkNjU5ZTAxNmRjYTMwMDc4ODBjMDI4MzIyMDM3OTFiZjU1NzY2Zjg4MzVmZDljM2E1ZTg5Zg==
