name: checkout-webhook
title: Checkout.com webhook
vendor: Checkout.com
about: An HMAC-SHA256 of the body, in hex.
checked: description
checked_against: Public receivers that read Cko-Signature
kind: callback

variables:
  secret: {secret: true, about: The webhook's signature key}

steps:
  - name: canonical
    about: The body exactly as it arrived. No time is signed, so a copy of it stays valid.
    value: body
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha256(secret) | hex

headers:
  - {name: Cko-Signature, value: "{signature}"}

tests:
  - name: webhook
    variables: {secret: demo-secret}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://shop.example/hook
      body: '{"amount":"10.00","note":"é"}'
    want:
      headers: {Cko-Signature: e74c5c7dbf3842a2f2233f35750662d521789624e7a58f7a90d6ff57ad16c6f3}
