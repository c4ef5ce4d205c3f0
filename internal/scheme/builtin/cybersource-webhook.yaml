name: cybersource-webhook
title: Cybersource webhook
vendor: Cybersource
about: The signature on Cybersource's notifications.
checked: published
checked_against: The example on the vendor's page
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

tests:
  - name: The vendor's published example
    variables: {key_id: "bf44c857-b182-bb05-e053-34b8d30a7a72", secret: "dGVzdF9rZXk="}
    time: 2021-04-07T21:26:44.768Z
    request:
      method: POST
      url: https://shop.example/hook
      body: 'this is a decrypted payload'
    want:
      headers:
        v-c-signature: 't=1617830804768;keyId=bf44c857-b182-bb05-e053-34b8d30a7a72;sig=CzHY47nzJgCSD/BREtSIb+9l/vfkaaL4qf9n8MNJ4CY='
