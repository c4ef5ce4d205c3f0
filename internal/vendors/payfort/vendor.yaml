name: Amazon Payment Services
schemes:
  payfort: [merchant_identifier, access_code, secret]
test: https://sbpaymentservices.payfort.com
production: https://paymentservices.payfort.com
credentials:
  merchant_identifier:
    label: Merchant identifier
    where: Each request names it.
    made_up: demo-merchant
  access_code:
    label: Access code
    where: Each request names it.
    made_up: demo-access-code
  secret:
    label: Request phrase
