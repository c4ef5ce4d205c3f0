name: cybersource-jwt
title: Cybersource JWT
vendor: Cybersource
about: An HS256 JSON Web Token whose claims describe the request. It replaces HTTP Signature.
checked: sdk
checked_against: Cybersource's Node SDK, and a request signed by its Python SDK
nonce: uuid
tolerance: 2m

variables:
  merchant_id: {about: The merchant's id}
  key_id: {about: The id of the shared secret key}
  secret: {secret: true, about: "The shared secret, in Base64 as issued"}
  portfolio_id: {optional: true, about: "With a meta key, the portfolio that owns it"}

options:
  digest_claim:
    about: The Node SDK spells it the first way, the documentation the second
    values: [digest-algorithm, digestAlgorithm]
    accept_any: true
  method_case:
    about: The Node SDK writes the method in lower case, the Python SDK in capitals
    values: [lower, upper]
    accept_any: true

steps:
  - name: digest
    about: POST, PUT and PATCH have a digest even if the body is empty.
    when: method | is('POST', 'PUT', 'PATCH')
    value: body | sha256 | base64
  - name: jwt_header
    title: header
    about: The token's header names the key.
    json:
      - {label: typ, text: JWT}
      - {label: alg, text: HS256}
      - kid: key_id
  - name: claims
    about: The claims tie the token to this one request, for two minutes.
    json:
      - {label: digest, value: digest, when: digest}
      - {label: digest-algorithm, text: SHA-256, when: digest and digest_claim | is('digest-algorithm')}
      - {label: digestAlgorithm, text: SHA-256, when: digest and digest_claim | is('digestAlgorithm')}
      - {label: iat, value: now | unix, bare: true}
      - {label: exp, value: now | add('120s') | unix, bare: true}
      - request-host: host
      - request-resource-path: target
      - request-method: if(method_case | is('upper'), method, method | lower)
      - iss: portfolio_id or merchant_id
      - jti: nonce
      - {label: v-c-jwt-version, text: "2"}
      - v-c-merchant-id: merchant_id
  - name: canonical
    about: Both objects in Base64url with no padding, joined by a dot.
    join: "."
    parts:
      - header: jwt_header | base64url
      - claims: claims | base64url
  - name: key
    about: The secret is issued in Base64. The key is the bytes that it decodes to.
    value: secret | from_base64
  - name: signature
    about: The signature is the token's third segment.
    value: canonical | hmac_sha256(key) | base64url

headers:
  - {name: Authorization, value: "Bearer {canonical}.{signature}"}

errors:
  - status: 401
    meaning: >-
      Authentication failed. Check that the key id, secret and merchant id belong together and to this
      environment, and the clock.

tests:
  - name: A query, as the vendor's SDK signs it
    variables: {merchant_id: "demo_merchant", key_id: "00000000-1111-2222-3333-444444444444", secret: "4OHi4+Tl5ufo6err7O3u7/Dx8vP09fb3+Pn6+/z9/v8="}
    time: 2019-07-18T00:18:03Z
    nonce: "11111111-2222-4333-8444-555555555555"
    request:
      method: GET
      url: https://apitest.cybersource.com/reporting/v3/reports?timeQueryType=executedTime&startTime=2024-01-01T00%3A00%3A00Z&reportName=a%20b
    want:
      headers:
        Authorization: 'Bearer eyJ0eXAiOiJKV1QiLCJhbGciOiJIUzI1NiIsImtpZCI6IjAwMDAwMDAwLTExMTEtMjIyMi0zMzMzLTQ0NDQ0NDQ0NDQ0NCJ9.eyJpYXQiOjE1NjM0MDkwODMsImV4cCI6MTU2MzQwOTIwMywicmVxdWVzdC1ob3N0IjoiYXBpdGVzdC5jeWJlcnNvdXJjZS5jb20iLCJyZXF1ZXN0LXJlc291cmNlLXBhdGgiOiIvcmVwb3J0aW5nL3YzL3JlcG9ydHM_dGltZVF1ZXJ5VHlwZT1leGVjdXRlZFRpbWUmc3RhcnRUaW1lPTIwMjQtMDEtMDFUMDAlM0EwMCUzQTAwWiZyZXBvcnROYW1lPWElMjBiIiwicmVxdWVzdC1tZXRob2QiOiJnZXQiLCJpc3MiOiJkZW1vX21lcmNoYW50IiwianRpIjoiMTExMTExMTEtMjIyMi00MzMzLTg0NDQtNTU1NTU1NTU1NTU1Iiwidi1jLWp3dC12ZXJzaW9uIjoiMiIsInYtYy1tZXJjaGFudC1pZCI6ImRlbW9fbWVyY2hhbnQifQ.sBFUYk-eoSHO5jkH2MsNjw5wmMen6sXdXu7tS9bF30U'
