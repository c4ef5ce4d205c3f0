name: shopify-webhook
title: Shopify webhook
vendor: Shopify
about: An HMAC-SHA256 of the body, in Base64.
checked: sdk
checked_against: Shopify's Node library 13.1.0
kind: callback

variables:
  secret: {secret: true, about: The app's client secret}

steps:
  - name: canonical
    about: The body exactly as it arrived. No time is signed, so a copy of it stays valid.
    value: body
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha256(secret) | base64

headers:
  - {name: X-Shopify-Hmac-Sha256, value: "{signature}"}

tests:
  - name: webhook
    variables: {secret: demo-secret}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://shop.example/hook
      body: '{"amount":"10.00","note":"é"}'
    want:
      headers: {X-Shopify-Hmac-Sha256: "50xcfb84QqLyIz81dQZi1SF4liTnpY96kNb/V60WxvM="}
