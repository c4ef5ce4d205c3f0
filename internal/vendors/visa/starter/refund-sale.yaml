name: Refund sale
description: Gives back part of the sale.
order: 40
method: POST
url: "{{base_url}}/cybersource/payments/v1/sales/{{sale_id}}/refunds"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "amount": "4.00",
    "currency": "{{currency}}"
  }
expect:
  - {status: 201}
  - {json: $.saleId, equals: "{{sale_id}}"}
