name: Cybersource
order: 30
variables:
  # An input with no entry in `with` is the variable of the same name.
  merchant_id: demo_merchant
  key_id: demo-key-1
signing:
  scheme: cybersource
  with: {secret: cybersource_secret}
