name: adyen-notification
title: Adyen notification
vendor: Adyen
about: An HMAC-SHA256 of eight members, inside each item of a webhook.
checked: published
checked_against: Adyen's documented example, and its Node library @adyen/api-library 32.3.0
kind: callback

variables:
  secret: {secret: true, about: "The webhook's HMAC key, in hex as issued"}

batch: notificationItems.*.NotificationRequestItem

steps:
  - name: canonical
    about: Eight members joined by colons. A missing one is empty, and nothing is escaped.
    join: ":"
    parts:
      - pspReference: body | field('pspReference')
      - originalReference: body | field('originalReference')
      - merchantAccountCode: body | field('merchantAccountCode')
      - merchantReference: body | field('merchantReference')
      - value: body | field('amount.value')
      - currency: body | field('amount.currency')
      - eventCode: body | field('eventCode')
      - success: body | field('success')
  - name: signature
    about: The key is the bytes that the hex stands for.
    value: canonical | hmac_sha256(secret | from_hex) | base64

body:
  - {name: additionalData.hmacSignature, value: "{signature}"}

reply: {status: 200, body: "[accepted]"}

tests:
  - name: documented example
    variables: {secret: "44782DEF547AAA06C910C43932B1EB0C71FC68D9D0C057550C48EC2ACF6BA056"}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://shop.example/hook
      headers: {Content-Type: application/json}
      body: '{"live":"false","notificationItems":[{"NotificationRequestItem":{"amount":{"value":1130,"currency":"EUR"},"pspReference":"7914073381342284","eventCode":"AUTHORISATION","merchantAccountCode":"TestMerchant","merchantReference":"TestPayment-1407325143704","success":"true"}}]}'
    want:
      canonical: "7914073381342284::TestMerchant:TestPayment-1407325143704:1130:EUR:AUTHORISATION:true"
      steps: {signature: coqCmt/IZ4E3CzPvMY8zTjQVL5hYJUiBRg8UU+iCWo0=}
  - name: "second item altered: must not verify"
    variables: {secret: "44782DEF547AAA06C910C43932B1EB0C71FC68D9D0C057550C48EC2ACF6BA056"}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://shop.example/hook
      headers: {Content-Type: application/json}
      body: '{"live":"false","notificationItems":[{"NotificationRequestItem":{"additionalData":{"hmacSignature":"coqCmt/IZ4E3CzPvMY8zTjQVL5hYJUiBRg8UU+iCWo0="},"amount":{"value":1130,"currency":"EUR"},"pspReference":"7914073381342284","eventCode":"AUTHORISATION","merchantAccountCode":"TestMerchant","merchantReference":"TestPayment-1407325143704","success":"true"}},{"NotificationRequestItem":{"additionalData":{"hmacSignature":"coqCmt/IZ4E3CzPvMY8zTjQVL5hYJUiBRg8UU+iCWo0="},"amount":{"value":9999,"currency":"EUR"},"pspReference":"7914073381342284","eventCode":"AUTHORISATION","merchantAccountCode":"TestMerchant","merchantReference":"TestPayment-1407325143704","success":"true"}}]}'
    want:
      valid: false
