name: square-webhook
title: Square webhook
vendor: Square
about: An HMAC-SHA256 of the notification URL and the body.
checked: sdk
checked_against: Square's Node SDK 46.0.0
kind: callback

variables:
  secret: {secret: true, about: The subscription's signature key}

options:
  notification_url: {about: "The URL as Square has it, if a proxy or a tunnel changes it"}

steps:
  - name: canonical
    about: The whole URL and the body, with nothing between them.
    parts:
      - url: notification_url or url
      - body: body
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha256(secret) | base64

headers:
  - {name: x-square-hmacsha256-signature, value: "{signature}"}

tests:
  - name: webhook
    variables: {secret: demo-secret}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://shop.example/hook
      body: '{"amount":"10.00","note":"é"}'
    want:
      headers: {x-square-hmacsha256-signature: iInT6gSb3uE/40QQGIQDbgyDrQIWk8vtT91EsfQGqZs=}
