name: worldpay-tms
title: Worldpay Token Management
about: A SHA-256 of the request joined with the shared key. It is no HMAC, so the text itself is secret.
checked: published
nonce: alnum(16)

variables:
  merchant_id: {about: The merchant identifier}
  secret: {secret: true, about: The shared key from the merchant portal}
  correlation_id: {optional: true, about: "An id of your own, for Worldpay's diagnostics"}

steps:
  - name: raw
    title: raw signature
    about: Join seven values with a bar. The URI has no leading slash, keeps its query, and has %20 for a space.
    join: "|"
    parts:
      - merchant: merchant_id
      - shared key: secret
      - timestamp: now | iso8601
      - nonce: nonce
      - uri: target | trim_prefix('/') | replace(' ', '%20')
      - method: method
      - body: body
  - name: uppercase
    title: upper-cased
    about: Upper-case all of it, the shared key and the body included.
    value: raw | upper
  - name: canonical
    about: Remove every space, tab and line break, also inside the body's strings.
    value: uppercase | remove_whitespace
  - name: encoded
    title: Base64
    about: Encode it. Anyone can decode this and read the shared key, so it is as secret as the key.
    value: canonical | base64
  - name: signature
    about: Hash the Base64 text, and write the hash in lower-case hex.
    value: encoded | sha256 | hex

headers:
  - {name: Accept, default: application/json}
  - {name: Content-Type, default: application/json}
  - {name: timeStamp, value: "{now | iso8601}"}
  - {name: apiMerchantIdentifier, value: "{merchant_id}"}
  - {name: nonce, value: "{nonce}"}
  - {name: signature, value: "{signature}"}
  - {name: X-WP-Diagnostics-CorrelationId, default: "{correlation_id}", when: correlation_id}

rules:
  - when: not '{merchant_id}{secret}{target | url_decode}{body}' | is_ascii
    warn: >-
      The request has non-ASCII text. Worldpay does not publish how it upper-cases such letters or
      treats such spaces; they are signed unchanged.

errors:
  - status: 401
    meaning: Worldpay publishes no error codes. Check the shared key, the clock, and that the nonce is new.
