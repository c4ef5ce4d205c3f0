name: worldpay-tms
title: Worldpay Token Management
vendor: Worldpay
about: A SHA-256 of the request joined with the shared key. It is no HMAC, so the text itself is secret.
checked: published
checked_against: The example on the vendor's page
nonce: alnum(16)
tolerance: unpublished

variables:
  merchant_id: {about: The merchant identifier}
  secret: {secret: true, about: The shared key from the merchant portal}
  correlation_id: {optional: true, about: "An id of your own, for Worldpay's diagnostics"}

steps:
  - name: raw
    title: raw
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
    title: upper-case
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

tests:
  - name: Worldpay's published POST
    variables: {merchant_id: "57e988a9-f9b7-4e42-abc5-28fbad57d121", secret: "mySecretPassword"}
    time: 2021-07-01T14:47:08Z
    nonce: "123abc"
    request:
      method: POST
      url: https://cert-tesapi.paymetric.com/api/tokens
      body: "{\n\"cardDetails\": {\n\"cardNumber\": \"4111111111111111\"\n},\n\"outputTokenProviderProfileIds\": [\n\"MyProfile\"\n],\n\"token\": {\n\"payloadType\": \"card\"\n}\n}"
    want:
      headers:
        signature: '18d33c5b2d91a98a0612c2f956263597ae1609f503c6d8e269b6b449657b465d'
  - name: Worldpay's published GET
    variables: {merchant_id: "57e988a9-f9b7-4e42-abc5-28fbad57d121", secret: "mySecretPassword"}
    time: 2021-07-01T14:47:08Z
    nonce: "123abc"
    request:
      method: GET
      url: https://cert-tesapi.paymetric.com/api/Tokens/-E803-1111-CTDMRG8GAFPF2F?profileId=MyProfile&payloadType=Card
    want:
      headers:
        signature: 'd6002963bb7475491f7aa0ca65df0ad7c53f5bda1d735dec1226fd638c187ca7'
  - name: Worldpay's published GET with spaces
    variables: {merchant_id: "57e988a9-f9b7-4e42-abc5-28fbad57d121", secret: "mySecretPassword"}
    time: 2021-07-01T14:47:08Z
    nonce: "123abc"
    request:
      method: GET
      url: https://cert-tesapi.paymetric.com/api/Tokens/-E803-1111-CTDMRG8GAFPF2F?profileId=My Profile With Spaces&payloadType=Card
    want:
      headers:
        signature: '617d0eeeb0e8e3758e820ae15654943c03d54048da5a1a5367a673e7150c4fba'
