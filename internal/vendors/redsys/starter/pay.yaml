name: Pay
description: The scheme wraps these parameters in Base64, and signs them with a key made from the order.
method: POST
url: "{{base_url}}/sis/rest/trataPeticionREST"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "DS_MERCHANT_AMOUNT": "145",
    "DS_MERCHANT_CURRENCY": "978",
    "DS_MERCHANT_ORDER": "{{$timestamp}}",
    "DS_MERCHANT_MERCHANTCODE": "{{merchant_code}}",
    "DS_MERCHANT_TERMINAL": "{{terminal}}",
    "DS_MERCHANT_TRANSACTIONTYPE": "0",
    "DS_MERCHANT_PAN": "{{test_card}}",
    "DS_MERCHANT_EXPIRYDATE": "4912",
    "DS_MERCHANT_CVV2": "123"
  }
expect:
  - {status: 200}
