name: paytrail
title: Paytrail
about: An HMAC-SHA256 of the checkout-* headers and the body.
checked: published
nonce: uuid

variables:
  merchant_id: {about: The merchant account number}
  secret: {secret: true, about: The merchant's secret key}

steps:
  - name: canonical
    about: Every checkout-* header, sorted, each on a line of its own, and then the body.
    parts:
      - headers: header_lines('checkout-*')
      - body: body
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha256(secret) | hex

headers:
  - {name: checkout-account, value: "{merchant_id}"}
  - {name: checkout-algorithm, value: sha256}
  - {name: checkout-method, value: "{method}"}
  - {name: checkout-nonce, value: "{nonce}"}
  - {name: checkout-timestamp, value: "{now | iso8601_ms}"}
  - {name: signature, value: "{signature}"}
