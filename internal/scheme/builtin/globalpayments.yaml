name: globalpayments
title: Global Payments (Realex)
vendor: Global Payments
about: SHA-1 twice over the order's values, for the XML API and the hosted page.
checked: published
checked_against: The example in Realex's SDKs, and its Node SDK, globalpayments-api 3.10.10

variables:
  secret: {secret: true, about: The shared secret}

options:
  members: {about: "For another type of request: the paths to hash, joined by commas"}

steps:
  - name: signed_members
    about: The list depends on the type of request. A check of a card has no amount.
    cases:
      - {when: members, value: members}
      - {when: not body | is_xml, text: "TIMESTAMP, MERCHANT_ID, ORDER_ID, AMOUNT, CURRENCY"}
      - when: body | field('request.@type') | is('otb')
        text: request.@timestamp, request.merchantid, request.orderid, request.card.number
      - text: >-
          request.@timestamp, request.merchantid, request.orderid, request.amount, request.amount.@currency,
          request.card.number
  - name: canonical
    about: The values joined by dots. A missing one is empty.
    for_each: signed_members
    split: ","
    join: "."
    value: body | field(item)
  - name: with_secret
    about: The first hash, in hex, then a dot and the secret.
    text: "{canonical | sha1 | hex}.{secret}"
  - name: signature
    about: The second hash, in lower-case hex.
    value: with_secret | sha1 | hex

body:
  - {name: request.@timestamp, value: "{now | format('%Y%m%d%H%M%S')}", when: body | is_xml}
  - {name: request.sha1hash, value: "{signature}", when: body | is_xml}
  - {name: TIMESTAMP, value: "{now | format('%Y%m%d%H%M%S')}", when: not body | is_xml}
  - {name: SHA1HASH, value: "{signature}", when: not body | is_xml}

callback:
  extends: request
  steps:
    - name: signed_members
      about: What the hosted page posts back.
      text: TIMESTAMP, MERCHANT_ID, ORDER_ID, RESULT, MESSAGE, PASREF, AUTHCODE

tests:
  - name: hosted page
    variables: {secret: mysecret}
    time: 2012-09-26T11:26:54Z
    request:
      method: POST
      url: https://pay.sandbox.realexpayments.com/pay
      headers: {Content-Type: application/x-www-form-urlencoded}
      body: "TIMESTAMP=20120926112654&MERCHANT_ID=thestore&ORDER_ID=ORD453-11&AMOUNT=29900&CURRENCY=EUR"
    want:
      canonical: "20120926112654.thestore.ORD453-11.29900.EUR"
      steps: {signature: "3c3cac74f2b783598b99af6e43246529346d95d1"}
  - name: XML auth
    variables: {secret: mysecret}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://api.sandbox.realexpayments.com/epage-remote.cgi
      headers: {Content-Type: text/xml}
      body: "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<request timestamp=\"20240102030405\" type=\"auth\"><merchantid><![CDATA[thestore]]></merchantid><account><![CDATA[internet]]></account><amount currency=\"EUR\"><![CDATA[1000]]></amount><autosettle flag=\"1\" /><orderid><![CDATA[ORD1]]></orderid><card><number><![CDATA[4111111111111111]]></number><expdate><![CDATA[1230]]></expdate><chname><![CDATA[A B]]></chname><type><![CDATA[VISA]]></type></card></request>"
    want:
      canonical: "20240102030405.thestore.ORD1.1000.EUR.4111111111111111"
      steps: {signature: "66153d41653731b7b3ccad74d9a266d78a0b7749"}
  - name: an answer of the hosted page that the SDK accepts
    side: callback
    variables: {secret: mysecret}
    request:
      method: POST
      url: https://shop.example/hook
      body: '{"TIMESTAMP":"20240102030405","MERCHANT_ID":"thestore","ORDER_ID":"O1","RESULT":"00","MESSAGE":"[ test ] Authorised","PASREF":"147","AUTHCODE":"12345","SHA1HASH":"7103db9a7232f2dc3443a68970184591c6bb7862"}'
    want:
      valid: true
