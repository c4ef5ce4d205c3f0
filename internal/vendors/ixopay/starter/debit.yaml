name: Debit
description: >-
  Takes a payment. The answer is signed too, and a signed callback follows it.
  A real connector may answer REDIRECT: open redirectUrl, and enter the card there.
order: 10
method: POST
url: "{{base_url}}/api/v3/transaction/{{connector}}/debit"
# {{$uuid}} is drawn once, before signing, so what is signed is what is sent.
body: |-
  {
    "merchantTransactionId": "{{$uuid}}",
    "amount": "19.90",
    "currency": "{{currency}}",
    "successUrl": "https://example.com/paid",
    "cancelUrl": "https://example.com/cancelled",
    "errorUrl": "https://example.com/failed",
    "callbackUrl": "{{callback_url}}"
  }
capture:
  debit_uuid: {json: $.uuid}
expect:
  - {status: 200}
  - {json: $.returnType, matches: "FINISHED|REDIRECT|PENDING"}
  - {header: X-Signature}
