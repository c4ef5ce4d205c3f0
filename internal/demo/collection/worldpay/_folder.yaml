name: Worldpay
order: 40
variables:
  merchant_id: demo-merchant
  profile: DemoProfile
signing:
  scheme: worldpay-tms
  with: {secret: worldpay_secret}
