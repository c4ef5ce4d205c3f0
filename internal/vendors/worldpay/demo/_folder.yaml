name: Worldpay
order: 40
variables:
  merchant_id: demo-merchant
  profile: DemoProfile1
signing:
  scheme: worldpay-tms
  with: {secret: worldpay_secret}
