name: Paytrail
schemes:
  paytrail: [merchant_id, secret]
credentials:
  merchant_id:
    made_up: "100001"
  secret:
    made_up: paytrail-demo-secret
