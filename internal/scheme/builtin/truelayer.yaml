name: truelayer
title: TrueLayer request signing
vendor: TrueLayer
about: A detached ES512 JWS of the method, the path, some headers and the body.
checked: published
checked_against: >-
  The static signature in TrueLayer's test resources, and its Node library 0.2.3. The steps for webhooks
  follow its description only.
nonce: uuid

variables:
  key_id: {about: The id of the key in the console}
  private_key: {key: private, about: The P-521 key that signs}
  public_key: {key: public, optional: true, about: "The key that verifies; for webhooks, TrueLayer's JWK set"}

options:
  headers: {about: "The headers to sign, joined by commas", default: Idempotency-Key}

steps:
  - name: signed_headers
    about: The sender lists the headers that it signs.
    value: headers
    as_sent: true
    must_list: Idempotency-Key
  - name: jws_header
    title: header
    about: The JWS header names the key and the signed headers.
    json:
      - {label: alg, text: ES512}
      - kid: key_id
      - {label: tl_version, text: "2"}
      - tl_headers: signed_headers
  - name: lines
    about: Each header is written as the list spells it.
    for_each: signed_headers
    split: ","
    join: "\n"
    end: "\n"
    cases:
      - {when: header(item), text: "{item}: {header(item)}"}
      - error: "{item} is listed to be signed, and the request has no such header"
  - name: canonical
    about: The payload. The path has no query and no trailing slash.
    parts:
      - {label: request, text: "{method} {path | trim_end('/')}\n"}
      - headers: lines
      - body: body
  - name: signing_input
    about: Both in Base64url, joined by a dot, as in any JWS.
    join: "."
    parts:
      - header: jws_header | base64url
      - payload: canonical | base64url
  - name: signature
    about: The signature is r and s, of 66 bytes each.
    value: signing_input | ecdsa_rs_sha512(private_key) | base64url

headers:
  - {name: Idempotency-Key, default: "{nonce}"}
  - {name: Tl-Signature, value: "{jws_header | base64url}..{signature}"}

rules:
  - when: not private_key | key_type | is('EC P-521')
    error: TrueLayer takes only a P-521 key; make one with `openssl ecparam -genkey -name secp521r1`

# A webhook names its key by a URL. That is never fetched: give the key set as public_key.
callback:
  extends: request
  steps:
    - {name: signed_headers, about: TrueLayer lists the headers that it signs., text: X-Tl-Webhook-Timestamp, as_sent: true}
    - name: jws_header
      title: header
      about: The JWS header names the signed headers.
      json:
        - {label: alg, text: ES512}
        - {label: tl_version, text: "2"}
        - tl_headers: signed_headers
    - name: signature
      about: TrueLayer signs with its own key.
      value: signing_input | ecdsa_rs_sha512(public_key) | base64url
  headers:
    - {name: Idempotency-Key, remove: true}
    - {name: X-Tl-Webhook-Timestamp, default: "{now | iso8601}"}

tests:
  - name: POST
    variables: {key_id: demo-kid, private_key: sample p521}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://api.truelayer-sandbox.com/v3/payments
      headers: {Idempotency-Key: idem-1}
      body: '{"amount":"10.00","note":"é"}'
    want:
      canonical: "POST /v3/payments\nIdempotency-Key: idem-1\n{\"amount\":\"10.00\",\"note\":\"é\"}"
  - name: a request signed by the library
    variables: {key_id: demo-kid, public_key: sample p521}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://api.truelayer-sandbox.com/v3/payments
      headers:
        Idempotency-Key: idem-1
        Tl-Signature: eyJhbGciOiJFUzUxMiIsImtpZCI6ImRlbW8ta2lkIiwidGxfdmVyc2lvbiI6IjIiLCJ0bF9oZWFkZXJzIjoiSWRlbXBvdGVuY3ktS2V5In0..Aecw58CiwWoba1v49WbI0nTWM4vi-4zAV7r11OmrTvV9rlMrcojsVA2WgmXkeBfWQs1voKHoi17xuKwS4m_C3WAHASnn8um6iPLX05MnNhfUjazExPT1k63Q9TDCNjEANEiEUQCqeSLCAPhlN5sKXCuXLWk8BPB9O6Stfs0E0s0XJkIa
      body: '{"amount":"10.00","note":"é"}'
    want:
      valid: true
