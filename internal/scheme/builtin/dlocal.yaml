name: dlocal
title: dLocal
vendor: dLocal
about: An HMAC-SHA256 of the login, the date and the body.
checked: description
checked_against: The vendor's description, and public clients

variables:
  login: {about: The X-Login}
  trans_key: {about: The X-Trans-Key}
  secret: {secret: true, about: The secret key}

steps:
  - name: date
    about: The same text is signed and sent, with its milliseconds.
    value: now | iso8601_ms
  - name: canonical
    about: Three values with nothing between them. The method and the path are not signed.
    parts:
      - login: login
      - date: date
      - body: body
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha256(secret) | hex

headers:
  - {name: X-Login, value: "{login}"}
  - {name: X-Trans-Key, value: "{trans_key}", request_only: true}
  - {name: X-Date, value: "{date}"}
  - {name: Authorization, value: "V2-HMAC-SHA256, Signature: {signature}"}

tests:
  - name: POST
    variables: {login: demo-login, trans_key: demo-key, secret: demo-secret}
    time: 2018-07-12T13:46:28.629Z
    request:
      method: POST
      url: https://dlocal.example/payments
      body: '{"amount":"10.00"}'
    want:
      canonical: 'demo-login2018-07-12T13:46:28.629Z{"amount":"10.00"}'
      headers:
        X-Login: demo-login
        X-Trans-Key: demo-key
        X-Date: "2018-07-12T13:46:28.629Z"
        Authorization: "V2-HMAC-SHA256, Signature: 860188ee9a97502ca54b1846ce9175cba494ba361d31e747b072a55369792b77"
