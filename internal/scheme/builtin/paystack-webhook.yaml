name: paystack-webhook
title: Paystack webhook
vendor: Paystack
about: An HMAC-SHA512 of the body, in hex.
checked: description
checked_against: The code in Paystack's documentation
kind: callback

variables:
  secret: {secret: true, about: The account's secret key}

steps:
  - name: canonical
    about: The body exactly as it arrived. No time is signed, so a copy of it stays valid.
    value: body
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha512(secret) | hex

headers:
  - {name: x-paystack-signature, value: "{signature}"}

tests:
  - name: webhook
    variables: {secret: demo-secret}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://shop.example/hook
      body: '{"amount":"10.00","note":"é"}'
    want:
      headers:
        x-paystack-signature: "88a4ab30f2d1c770e5713536419de09130e80639168c31f1e030ec6b09fb0e11ef4c3f4a2656f4774bb355b1aeaf5c2d60d49da728fb9e3bb83fc802b064231f"
