name: ixopay
title: IXOPAY
vendor: IXOPAY
about: Basic auth, and an HMAC-SHA512 of method, body hash, content type, date and path. Callbacks use it too.
checked: published
checked_against: The example on the vendor's page. The PHP client's forms follow its source.

variables:
  username: {about: The API user}
  password: {secret: true, about: The API user's password}
  secret: {secret: true, about: The connector's shared secret}

options:
  body_hash:
    about: md5 is the legacy form
    values: [sha512, md5]
    accept_any: true
  password_form:
    about: The PHP client sends the password as hex SHA-1, applied ten times
    values: [plain, hashed]
    accept_any: true
  multipart:
    about: The PHP client signs an upload as if it had no body and no boundary
    values: [whole, without-body]
    accept_any: true
  signing:
    about: A connector may be set up not to require signatures
    values: [required, "off"]

steps:
  - name: date
    about: The header's value is signed letter for letter. X-Date wins over Date.
    value: now | http_date
  - name: upload
    about: This upload is signed as the PHP client does it, without its body.
    when: multipart | is('without-body') and header('Content-Type') | starts_with('multipart/form-data')
    text: multipart/form-data
  - name: hashed_password
    about: The PHP client hashes the password ten times, each time as hex text.
    when: password_form | is('hashed')
    operation: SHA-1 → hex, ten times
    value: password | sha1 | hex | sha1 | hex | sha1 | hex | sha1 | hex | sha1 | hex
    then: sha1 | hex | sha1 | hex | sha1 | hex | sha1 | hex | sha1 | hex
    secret: true
  - name: canonical
    about: Five lines, with no line feed after the last. The content type is sent and signed on GET too.
    join: "\n"
    parts:
      - method: method
      - body hash: if(body_hash | is('md5'), if(upload, '', body) | md5, if(upload, '', body) | sha512) | hex
      - type: upload or header('Content-Type')
      - date: date
      - path: target
  - name: signature
    about: The binary HMAC is Base64-encoded. Base64 of the hex text is a common mistake.
    value: canonical | hmac_sha512(secret) | base64

headers:
  - name: Authorization
    value: "Basic {'{username}:{if(password_form | is('hashed'), hashed_password, password)}' | base64}"
    request_only: true
  - {name: Content-Type, default: application/json; charset=utf-8}
  - {name: Date, also: X-Date, value: "{date}"}
  - {name: X-Signature, value: "{signature}"}

rules:
  - when: signing | is('off')
    unsigned: Not signed, because the option signing is off.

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
