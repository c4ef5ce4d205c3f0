name: Global Payments
schemes:
  globalpayments: [merchant_id, secret]
test: https://pay.sandbox.realexpayments.com
production: https://pay.realexpayments.com
credentials:
  merchant_id:
    label: Merchant id
    where: Each request names it.
    made_up: demo-merchant
  secret:
    label: Shared secret
