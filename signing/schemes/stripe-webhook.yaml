name: stripe-webhook
title: Stripe webhook
about: The signature on Stripe's events.
checked: sdk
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
