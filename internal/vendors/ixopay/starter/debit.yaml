name: Debit
description: The answer is signed too, and a signed callback follows it to the inbox.
order: 10
method: POST
url: "{{base_url}}/api/v3/transaction/{{connector}}/debit"
# {{$uuid}} is drawn once, before signing, so what is signed is what is sent.
body: |-
  {
    "merchantTransactionId": "{{$uuid}}",
    "amount": "19.90",
    "currency": "{{currency}}",
    "callbackUrl": "{{callback_url}}"
  }
capture:
  debit_uuid: {json: $.uuid}
expect:
  - {status: 200}
  - {json: $.returnType, equals: FINISHED}
  - {header: X-Signature}
