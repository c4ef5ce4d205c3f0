# A collection is a directory of YAML files, made to be kept in git.
# This one talks to sigpost's sandbox, a simulation: no money moves.
version: 1
id: "demo0000"
name: Demo payments

# Names only. The values are stored for each environment, outside these files.
secrets:
  - tokenpay_key
  - tokenpay_secret
  - visa_secret
  - cybersource_secret
  - worldpay_secret
  - ixopay_password
  - ixopay_secret

variables:
  currency: AUD
  test_card: "4111111111111111"
  callback_url: http://127.0.0.1:8403/callbacks/ixopay

environments:
  sandbox:
    variables:
      base_url: http://127.0.0.1:8402
  # The composer asks before it changes anything in production.
  # To be safe, this one is the sandbox too, with a tp_live_ key.
  live:
    production: true
    variables:
      base_url: http://127.0.0.1:8402
