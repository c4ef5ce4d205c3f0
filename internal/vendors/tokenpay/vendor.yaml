name: TokenPay
summary: an API key and its secret
schemes:
  tokenpay: [api_key, secret]
# The key chooses the mode, so there is one host.
test: https://api.tokenpayment.io
production: https://api.tokenpayment.io
caveat: >-
  TokenPay's page shows only how to create a payment. The other requests follow
  that form, and TokenPay has not confirmed them.
variables:
  currency: AUD
credentials:
  api_key:
    label: API key
    where: In the Merchant Dashboard, under Settings › API Keys.
    pattern: tp_(test|live)_\S+
    shape: TokenPay's keys start with tp_test_ or tp_live_.
    made_up: tp_test_sandbox_key
    made_up_live: tp_live_sandbox_key
    demo_secret: tokenpay_key
  secret:
    label: Signing secret
    where: Issued with the key, and again when you rotate it. A test key works without it.
    made_up: tokenpay-demo-secret
    demo_secret: tokenpay_secret
