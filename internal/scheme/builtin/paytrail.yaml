name: paytrail
title: Paytrail
vendor: Paytrail
about: An HMAC-SHA256 of the checkout-* headers and the body.
checked: published
checked_against: The example in the vendor's documentation. Callbacks and responses follow its description.
nonce: uuid

variables:
  merchant_id: {about: The merchant account number}
  secret: {secret: true, about: The merchant's secret key}

options:
  algorithm:
    about: Paytrail takes either, and checkout-algorithm says which
    values: [sha256, sha512]
    accept_any: true

steps:
  - name: canonical
    about: Every checkout-* header, sorted, each on a line of its own, and then the body.
    parts:
      - headers: header_lines('checkout-*')
      - body: body
  - name: signature
    about: The key is the secret's own bytes.
    cases:
      - {when: algorithm | is('sha256'), value: canonical | hmac_sha256(secret) | hex}
      - value: canonical | hmac_sha512(secret) | hex

headers:
  - {name: checkout-account, value: "{merchant_id}"}
  - {name: checkout-algorithm, value: "{algorithm}"}
  - {name: checkout-method, value: "{method}"}
  - {name: checkout-nonce, value: "{nonce}"}
  - {name: checkout-timestamp, value: "{now | iso8601_ms}"}
  - {name: signature, value: "{signature}"}

callback:
  extends: request
  steps:
    - name: canonical
      about: A redirect or a callback has its checkout-* fields in the query, and signs them in the same way.
      parts:
        - {label: fields, text: "{query | only_params('checkout-*') | sort_params | join_params(':', '\\n')}\n"}
        - body: body
  query:
    - {name: checkout-account, value: "{merchant_id}"}
    - {name: checkout-algorithm, value: "{algorithm}"}
    - {name: signature, value: "{signature}"}
  headers: []

response:
  extends: request
  headers:
    - {name: checkout-method, remove: true}
    - {name: checkout-nonce, value: "{nonce}", optional: true}
    - {name: checkout-timestamp, value: "{now | iso8601_ms}", optional: true}

tests:
  - name: Paytrail's published example
    variables: {merchant_id: "375917", secret: "SAIPPUAKAUPPIAS"}
    time: 2018-07-06T10:01:31.904Z
    nonce: "564635208570151"
    request:
      method: POST
      url: https://services.paytrail.com/payments
      body: '{"stamp":"unique-identifier-for-merchant","reference":"3759170","amount":1525,"currency":"EUR","language":"FI","items":[{"unitPrice":1525,"units":1,"vatPercentage":25.5,"productCode":"#1234","deliveryDate":"2018-09-01"}],"customer":{"email":"test.customer@example.com"},"redirectUrls":{"success":"https://ecom.example.com/cart/success","cancel":"https://ecom.example.com/cart/cancel"}}'
    want:
      headers:
        signature: '9a4a7735279de4c99268e4566a5526ae887e73e6e58f2918cb2309ccac366129'
