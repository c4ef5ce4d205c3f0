name: redsys
title: Redsys HMAC_SHA256_V1
vendor: Redsys
about: >-
  Write the parameters as plain JSON. They go in Base64, under an HMAC whose key is made from the order.
  With a form's Content-Type the three fields go as a form.
checked: sdk
checked_against: redsys-easy 5.3.2, a community library and not the vendor's

variables:
  secret: {secret: true, about: "The terminal's key, in Base64 as issued"}

options:
  alphabet:
    about: Redsys writes notifications in URL-safe Base64
    values: [standard, url-safe]
    accept_any: true

steps:
  - name: canonical
    about: The Base64 text is what is signed, and not the JSON.
    cases:
      - {when: alphabet | is('standard'), value: plain_body | base64}
      - value: plain_body | base64url_padded
  - name: order
    about: Requests and notifications spell its name in four ways.
    operation: the order's number among the parameters
    value: >-
      plain_body | field('DS_MERCHANT_ORDER') or plain_body | field('Ds_Merchant_Order') or
      plain_body | field('Ds_Order') or plain_body | field('DS_ORDER') or
      fail('the parameters have no DS_MERCHANT_ORDER, and the key is made from it')
  - name: key
    about: The order, padded with zero bytes, is encrypted under the secret with an IV of zeros.
    value: order | des3_cbc(secret | from_base64, '', 'zero')
    secret: true
  - name: signature
    about: Each order has a key of its own.
    cases:
      - {when: alphabet | is('standard'), value: canonical | hmac_sha256(key) | base64}
      - value: canonical | hmac_sha256(key) | base64url_padded

wrap:
  - {name: Ds_SignatureVersion, value: HMAC_SHA256_V1}
  - {name: Ds_MerchantParameters, value: "{canonical}"}
  - {name: Ds_Signature, value: "{signature}"}

signed_responses: true

tests:
  - name: order of 10 bytes
    variables: {secret: sq7HjrUOBfKmC576ILgskD5srU870gJ7}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://sis-t.redsys.es:25443/sis/rest/trataPeticionREST
      headers: {Content-Type: application/json}
      body: '{"DS_MERCHANT_AMOUNT":"145","DS_MERCHANT_ORDER":"1446068581","DS_MERCHANT_MERCHANTCODE":"999008881","DS_MERCHANT_CURRENCY":"978","DS_MERCHANT_TRANSACTIONTYPE":"0","DS_MERCHANT_TERMINAL":"1"}'
    want:
      canonical: eyJEU19NRVJDSEFOVF9BTU9VTlQiOiIxNDUiLCJEU19NRVJDSEFOVF9PUkRFUiI6IjE0NDYwNjg1ODEiLCJEU19NRVJDSEFOVF9NRVJDSEFOVENPREUiOiI5OTkwMDg4ODEiLCJEU19NRVJDSEFOVF9DVVJSRU5DWSI6Ijk3OCIsIkRTX01FUkNIQU5UX1RSQU5TQUNUSU9OVFlQRSI6IjAiLCJEU19NRVJDSEFOVF9URVJNSU5BTCI6IjEifQ==
      steps: {signature: WFo2U4uBjjSMNrb3ISYMD3Vy+wWmPO9eK5iqrnZ8c54=}
  - name: "notification (URL-safe Base64)"
    side: callback
    variables: {secret: sq7HjrUOBfKmC576ILgskD5srU870gJ7}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://shop.example/hook
      headers: {Content-Type: application/x-www-form-urlencoded}
      body: "Ds_SignatureVersion=HMAC_SHA256_V1&Ds_MerchantParameters=eyJEc19EYXRlIjoiMjIlMkYxMCUyRjIwMjEiLCJEc19Ib3VyIjoiMjIlM0E1MSIsIkRzX1NlY3VyZVBheW1lbnQiOiIxIiwiRHNfQ2FyZF9OdW1iZXIiOiI0NTQ4ODEqKioqKiowMDA0IiwiRHNfQ2FyZF9Db3VudHJ5IjoiNzI0IiwiRHNfQW1vdW50IjoiNDk5OSIsIkRzX0N1cnJlbmN5IjoiOTc4IiwiRHNfT3JkZXIiOiIwNzI2cUkzSDdzWngiLCJEc19NZXJjaGFudENvZGUiOiI5OTkwMDg4ODEiLCJEc19UZXJtaW5hbCI6IjAwMSIsIkRzX1Jlc3BvbnNlIjoiMDAwMCIsIkRzX01lcmNoYW50RGF0YSI6IiIsIkRzX1RyYW5zYWN0aW9uVHlwZSI6IjAiLCJEc19Db25zdW1lckxhbmd1YWdlIjoiMSIsIkRzX0F1dGhvcmlzYXRpb25Db2RlIjoiMDUyMDI5IiwiRHNfQ2FyZF9CcmFuZCI6IjEiLCJEc19Qcm9jZXNzZWRQYXlNZXRob2QiOiIxIn0%3D&Ds_Signature=52nPyUkyDws__OfMqDka_yN-arxzulELZC1TYTvvR0s%3D"
    want:
      valid: true
