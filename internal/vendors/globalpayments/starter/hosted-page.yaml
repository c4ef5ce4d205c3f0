name: Payment page
description: Asks for the hosted payment page of an order. No money moves until a buyer fills it in.
method: POST
url: "{{base_url}}/pay"
form:
  MERCHANT_ID: "{{merchant_id}}"
  ORDER_ID: "{{$randomHex}}"
  AMOUNT: "1001"
  CURRENCY: EUR
  AUTO_SETTLE_FLAG: "1"
expect:
  - {status: 200}
