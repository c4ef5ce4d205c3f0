name: Provision token
description: Fill in the account data that your product requires.
method: POST
url: "{{base_url}}/payments/digital/v2/tokens/provisionings"
headers:
  - {name: Content-Type, value: application/json}
  - {name: x-amex-request-id, value: "{{$uuid}}"}
body: |-
  {
    "user_data": {
      "user_id": "buyer-1001"
    }
  }
expect:
  - {status: 200}
