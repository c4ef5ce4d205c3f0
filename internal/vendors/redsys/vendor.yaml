name: Redsys
schemes:
  redsys: [merchant_code, secret]
test: https://sis-t.redsys.es:25443
production: https://sis.redsys.es
variables:
  terminal: "1"
  test_card: "4548810000000003"
credentials:
  merchant_code:
    label: Merchant code
    where: The number of your shop, which each request names.
    made_up: "100000001"
  secret:
    label: Signing key
