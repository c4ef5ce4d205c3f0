name: ixopay
title: IXOPAY
about: Basic auth, and an HMAC-SHA512 of method, body hash, content type, date and path. Callbacks use it too.
checked: published

variables:
  username: {about: The API user}
  password: {secret: true, about: The API user's password}
  secret: {secret: true, about: The connector's shared secret}

options:
  body_hash:
    about: md5 is the legacy form
    values: [sha512, md5]
    accept_any: true

steps:
  - name: date
    about: The header's value is signed letter for letter. X-Date wins over Date.
    value: now | http_date
  - name: canonical
    about: Five lines, with no line feed after the last. The content type is sent and signed on GET too.
    join: "\n"
    parts:
      - method: method
      - body hash: if(body_hash | is('md5'), body | md5, body | sha512) | hex
      - type: header('Content-Type')
      - date: date
      - path: target
  - name: signature
    about: The binary HMAC is Base64-encoded. Base64 of the hex text is a common mistake.
    value: canonical | hmac_sha512(secret) | base64

headers:
  - {name: Authorization, value: "Basic {'{username}:{password}' | base64}", request_only: true}
  - {name: Content-Type, default: application/json; charset=utf-8}
  - {name: Date, also: X-Date, value: "{date}"}
  - {name: X-Signature, value: "{signature}"}

reply: {status: 200, body: OK}
signed_responses: true

errors:
  - code: "1004"
    meaning: The signature is invalid. Check the connector's shared secret, the Content-Type and the date.
  - status: 401
    meaning: The request was not authenticated. Check the API user, its password and the API key in the URL.

tests:
  - name: IXOPAY's published debit
    variables: {username: "demo-user", password: "demo-password", secret: "my-shared-secret"}
    time: 2020-07-21T13:15:03Z
    request:
      method: POST
      url: https://gateway.ixopay.com/api/v3/transaction/my-api-key/debit
      headers: {Content-Type: "application/json; charset=utf-8", Date: "Tue, 21 Jul 2020 13:15:03 UTC"}
      body: '{"merchantTransactionId":"2019-09-02-0004","amount":"9.99","currency":"EUR"}'
    want:
      headers:
        X-Signature: 'nL+8FBKWx4/pahYScKs/dRYPBEWjiBalRaWKHGtxLpELmLrgJ/+dSWjt6dZNuu6oF18NyWEU8tXLEVm2mtEapg=='
