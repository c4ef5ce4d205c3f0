name: cybersource
title: Cybersource HTTP Signature
vendor: Cybersource
about: >-
  An HMAC-SHA256 of five header lines, also used by Visa Acceptance. The vendor has deprecated it in
  favour of cybersource-jwt.
checked: sdk
checked_against: Cybersource's Node SDK
tolerance: unpublished

variables:
  merchant_id: {about: The merchant's id}
  key_id: {about: The id of the shared secret key}
  secret: {secret: true, about: "The shared secret, in Base64 as issued"}
  portfolio_id: {optional: true, about: "With a meta key, the portfolio that owns it"}

options:
  request_target:
    about: The spelling in brackets was retired in 2024
    values: [request-target, (request-target)]
  date_header:
    about: v-c-date is not confirmed by the vendor
    values: [date, v-c-date]

steps:
  - name: date
    about: The same text goes into the signed lines and into the header.
    value: now | http_date
  - name: digest
    about: POST, PUT and PATCH have a digest even if the body is empty. GET and DELETE never have one.
    when: method | is('POST', 'PUT', 'PATCH')
    operation: body → SHA-256 → Base64, after 'SHA-256='
    text: SHA-256={body | sha256 | base64}
  - name: signed_headers
    about: The Signature header lists the lines, and a sender may put them in any order.
    operation: the names of the lines, joined by spaces
    text: "host {date_header} {request_target}{digest and ' digest'} v-c-merchant-id"
    as_sent: true
    must_list: "host {date_header} {request_target}{digest and ' digest'} v-c-merchant-id"
  - name: canonical
    about: One line a header, with one space after each colon. There is no line feed after the last.
    join: "\n"
    order: signed_headers
    parts:
      - {label: host, text: "host: {host}"}
      - {label: date, text: "{date_header}: {date}"}
      - {label: target, text: "{request_target}: {method | lower} {target}"}
      - {label: digest, text: "digest: {digest}", when: digest}
      - {label: merchant, text: "v-c-merchant-id: {portfolio_id or merchant_id}"}
  - name: key
    about: The secret is issued in Base64. The key is the bytes that it decodes to.
    value: secret | from_base64
  - name: signature
    about: The binary HMAC is Base64-encoded, and sent with the list of the lines that were signed.
    value: canonical | hmac_sha256(key) | base64

headers:
  - {name: Date, value: "{date}", when: date_header | is('date')}
  - {name: v-c-date, value: "{date}", when: date_header | is('v-c-date')}
  - {name: Digest, value: "{digest}", when: digest}
  - {name: v-c-merchant-id, value: "{merchant_id}"}
  - name: Signature
    join: ", "
    fields:
      - keyid="{key_id}"
      - algorithm="HmacSHA256"
      - headers="{signed_headers}"
      - signature="{signature}"

rules:
  - when: header(date_header) | ends_with('UTC')
    warn: The date ends in UTC, which Cybersource was reported to refuse; write GMT.

errors:
  - status: 401
    meaning: >-
      Authentication failed. Check that the key id, secret and merchant id belong together and to this
      environment, and the clock.

tests:
  - name: A payment, as the vendor's SDK signs it
    variables: {merchant_id: "demo_merchant", key_id: "00000000-1111-2222-3333-444444444444", secret: "4OHi4+Tl5ufo6err7O3u7/Dx8vP09fb3+Pn6+/z9/v8="}
    time: 2019-07-18T00:18:03Z
    request:
      method: POST
      url: https://apitest.cybersource.com/pts/v2/payments
      body: '{"clientReferenceInformation":{"code":"T1"},"orderInformation":{"amountDetails":{"totalAmount":"10.00","currency":"USD"}}}'
    want:
      headers:
        signature: 'keyid="00000000-1111-2222-3333-444444444444", algorithm="HmacSHA256", headers="host date request-target digest v-c-merchant-id", signature="jiP1zzVHG+k4kPNnEdDW2S9HIE9LnkuVQbZTUFLB3XM="'
