name: payfort
title: Amazon Payment Services (Payfort)
vendor: Amazon
about: A hash of the sorted members between two copies of a phrase, as the member signature.
checked: published
checked_against: The tests of the vendor's PHP SDK

variables:
  secret: {secret: true, about: The SHA request phrase}
  response_secret: {secret: true, optional: true, about: "The SHA response phrase; without it, secret is used"}

options:
  hash: {about: As set up in the account, values: [sha256, sha512]}

steps:
  - {name: phrase, about: Requests and responses have different phrases., value: secret}
  - name: parameters
    about: The members of a JSON body or a form, sorted. Empty ones stay.
    value: (body or query) | members | without_params('installment_detail') | sort_params
  - name: pairs
    about: Nothing is encoded. The two Apple Pay objects keep their own order.
    for_each: parameters
    cases:
      - when: item | is('apple_header', 'apple_paymentMethod')
        text: "{item}={{{item_value | join_json('=', ', ')}}}"
      - text: "{item}={item_value}"
  - name: canonical
    about: It is no HMAC, so the text itself is secret.
    parts:
      - phrase: phrase
      - members: pairs
      - phrase again: phrase
  - name: signature
    about: A plain hash, in lower-case hex.
    cases:
      - {when: hash | is('sha512'), value: canonical | sha512}
      - value: canonical | sha256
    then: hex

body:
  - {name: signature, value: "{signature}", when: body}
query:
  - {name: signature, value: "{signature}", when: not body}

callback:
  extends: request
  steps:
    - {name: phrase, about: Requests and responses have different phrases., value: response_secret or secret}

response: {extends: callback}

tests:
  - name: request
    variables: {secret: test1}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://sbpaymentservices.payfort.com/FortAPI/paymentApi
      headers: {Content-Type: application/json}
      body: '{"command":"AUTHORIZATION","access_code":"43287943278432","merchant_identifier":"343278h432","amount":1,"merchant_reference":"test 2121","currency":"USD","language":"en","customer_email":"test@aps.com"}'
    want:
      canonical: "test1access_code=43287943278432amount=1command=AUTHORIZATIONcurrency=USDcustomer_email=test@aps.comlanguage=enmerchant_identifier=343278h432merchant_reference=test 2121test1"
      steps: {signature: "6b73011e4eda060bbbdf206ad110b5208690b57d9e39bec1a548fe8bf3029439"}
