name: Worldpay
schemes:
  worldpay-tms: [merchant_id, secret, profile]
test: https://cert-tesapi.paymetric.com
production: https://tesapi.paymetric.com
variables:
  test_card: "4111111111111111"
credentials:
  merchant_id:
    made_up: demo-merchant
  secret:
    made_up: worldpay-demo-secret
    demo_secret: worldpay_secret
  profile:
    made_up: DemoProfile1
