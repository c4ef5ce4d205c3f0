name: Paytrail
schemes:
  paytrail: [merchant_id, secret]
test: https://services.paytrail.com
production: https://services.paytrail.com
caveat: >-
  Paytrail has one host, and the account decides whether money moves. Give the test
  environment only a test account.
credentials:
  merchant_id:
    label: Merchant id
    made_up: "100001"
  secret:
    label: Secret key
    made_up: paytrail-demo-secret
