name: mercadopago-webhook
title: Mercado Pago webhook
vendor: Mercado Pago
about: An HMAC-SHA256 of the resource's id, the request's id and the time. The body is not signed.
checked: sdk
checked_against: Mercado Pago's Node SDK 3.6.1
kind: callback
nonce: uuid

variables:
  secret: {secret: true, about: The webhook's secret signature}

steps:
  - name: timestamp
    about: The time is in seconds.
    value: now | unix
  - name: canonical
    about: Each value ends in a semicolon. One that is missing is left out with its name.
    join: ";"
    end: ";"
    parts:
      - {label: id, text: "id:{query | param('data.id')}", when: query | param('data.id')}
      - {label: request id, text: "request-id:{header('x-request-id')}", when: header('x-request-id')}
      - {label: timestamp, text: "ts:{timestamp}"}
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha256(secret) | hex

headers:
  - {name: x-request-id, value: "{nonce}", optional: true}
  - name: x-signature
    join: ","
    fields: ["ts={timestamp}", "v1={signature}"]

tests:
  - name: webhook
    variables: {secret: demo-secret}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://shop.example/hook?data.id=123456&type=payment
      headers: {x-request-id: req-1}
      body: '{"amount":"10.00","note":"é"}'
    want:
      canonical: "id:123456;request-id:req-1;ts:1704164645;"
      headers: {x-signature: "ts=1704164645,v1=693009fa32fe3d17b4478293ac01230c676ed2638308536664d414b4037c7dcc"}
