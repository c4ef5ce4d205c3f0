name: Fiserv
schemes:
  fiserv: [api_key, secret, merchant_id]
test: https://connect-cert.fiservapis.com/ch
production: https://connect.fiservapis.com/ch
variables:
  test_card: "4005550000000019"
  terminal_id: "10000001"
credentials:
  api_key:
    label: API key
    made_up: fiserv-demo-key
  secret:
    label: API secret
    made_up: fiserv-demo-secret
  merchant_id:
    label: Merchant id
    where: Your Commerce Hub merchant id, which each body names.
    made_up: demo-merchant
