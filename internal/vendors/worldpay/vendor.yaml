name: Worldpay
summary: the Token Management Service
schemes:
  worldpay-tms: [merchant_id, secret, profile]
test: https://cert-tesapi.paymetric.com
production: https://tesapi.paymetric.com
caveat: >-
  This API keeps cards as tokens and moves no money, so it has nothing to capture
  or refund. Worldpay's page shows the first two requests, and not the third.
variables:
  test_card: "4111111111111111"
credentials:
  merchant_id:
    label: Merchant identifier
    where: Assigned to you by Worldpay B2B Payments.
    pattern: "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
    shape: "It is usually a UUID: 36 characters, with four hyphens."
    made_up: demo-merchant
  secret:
    label: Shared key
    where: Generated in the Merchant Portal.
    made_up: worldpay-demo-secret
    demo_secret: worldpay_secret
  profile:
    label: Token profile
    where: The id of your token provider profile, which each request names.
    made_up: DemoProfile1
