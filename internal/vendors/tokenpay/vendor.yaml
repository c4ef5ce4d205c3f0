name: TokenPay
schemes:
  tokenpay: [api_key, secret]
# The key chooses the mode, so there is one host.
test: https://api.tokenpayment.io
production: https://api.tokenpayment.io
variables:
  currency: AUD
credentials:
  api_key:
    made_up: tp_test_sandbox_key
    made_up_live: tp_live_sandbox_key
    demo_secret: tokenpay_key
  secret:
    made_up: tokenpay-demo-secret
    demo_secret: tokenpay_secret
