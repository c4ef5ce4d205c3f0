name: iyzico
title: iyzico IYZWSv2
vendor: iyzico
about: An HMAC-SHA256 of a random key, the path and the body.
checked: sdk
checked_against: iyzico's Node SDK, iyzipay 2.0.69
nonce: digits(15)

variables:
  api_key: {about: The API key}
  secret: {secret: true, about: The secret key}

steps:
  - name: canonical
    about: Three values with nothing between them. The query is not signed.
    parts:
      - random key: nonce
      - path: path
      - body: body
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha256(secret) | hex

headers:
  - {name: x-iyzi-rnd, value: "{nonce}"}
  - {name: Authorization, value: "IYZWSv2 {'apiKey:{api_key}&randomKey:{nonce}&signature:{signature}' | base64}"}

tests:
  - name: POST
    variables: {api_key: demo-key, secret: demo-secret}
    time: 2024-01-02T03:04:05Z
    nonce: "123456789012345"
    request:
      method: POST
      url: https://sandbox-api.iyzipay.com/payment/bin/check
      body: '{"binNumber":"554960"}'
    want:
      canonical: '123456789012345/payment/bin/check{"binNumber":"554960"}'
      headers:
        Authorization: IYZWSv2 YXBpS2V5OmRlbW8ta2V5JnJhbmRvbUtleToxMjM0NTY3ODkwMTIzNDUmc2lnbmF0dXJlOjA0MjA0ZmRkOTc5MGFjYTQ5YmE1NTEyNjEzMDgwOWIwYWE0ODUzMWVkMDUzMzQ5M2MxN2NlODI4Y2Y1ZWU1YmI=
        x-iyzi-rnd: "123456789012345"
