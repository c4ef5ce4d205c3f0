name: Visa
schemes:
  visa-xpay: [api_key, secret]
test: https://sandbox.api.visa.com
production: https://api.visa.com
variables:
  currency: USD
  test_card: "4111111111111111"
credentials:
  api_key:
    made_up: VISADEMOKEY
  secret:
    made_up: visa-demo-secret
    demo_secret: visa_secret
