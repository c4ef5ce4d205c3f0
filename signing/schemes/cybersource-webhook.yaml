name: cybersource-webhook
title: Cybersource webhook
about: The signature on Cybersource's notifications.
checked: published
kind: callback

variables:
  key_id: {about: The id of the webhook key}
  secret: {secret: true, about: "The webhook key, in Base64 as issued"}

steps:
  - name: timestamp
    about: The time is in milliseconds.
    value: now | unix_ms
  - name: canonical
    about: The time, a dot and the payload. That the payload is the raw body is not confirmed by the vendor.
    join: "."
    parts:
      - timestamp: timestamp
      - body: body
  - name: key
    about: The secret is issued in Base64. The key is the bytes that it decodes to.
    value: secret | from_base64
  - name: signature
    about: The binary HMAC is Base64-encoded.
    value: canonical | hmac_sha256(key) | base64

headers:
  - name: v-c-signature
    join: ";"
    fields: ["t={timestamp}", "keyId={key_id}", "sig={signature}"]
