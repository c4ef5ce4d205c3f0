name: stripe-webhook
title: Stripe webhook
vendor: Stripe
about: The signature on Stripe's events.
checked: sdk
checked_against: Stripe's SDK
kind: callback
tolerance: 5m

variables:
  secret: {secret: true, about: "The endpoint's signing secret, with its whsec_ prefix"}

steps:
  - name: timestamp
    about: The time is in seconds.
    value: now | unix
  - name: canonical
    about: The time, a dot and the body exactly as it arrived, before any JSON parser has seen it.
    join: "."
    parts:
      - timestamp: timestamp
      - body: body
  - name: signature
    about: The key is the whole secret, not decoded.
    value: canonical | hmac_sha256(secret) | hex

headers:
  - name: Stripe-Signature
    join: ","
    fields: ["t={timestamp}", "v1={signature}"]

rules:
  - when: secret and not secret | starts_with('whsec_')
    warn: The secret does not start with whsec_. Stripe signs with the endpoint's own secret, and not with an API key.

tests:
  - name: An event, as Stripe's SDK signs it
    variables: {secret: "whsec_demo"}
    time: 2023-11-14T22:13:20Z
    request:
      method: POST
      url: https://shop.example/hook
      body: '{"id":"evt_1","object":"event"}'
    want:
      headers:
        Stripe-Signature: 't=1700000000,v1=74badbae176fbe5058261fff17f3c09a223b3a978c5950a14dc086affd2b3c37'
