name: Nuvei
schemes:
  nuvei: [merchant_id, site_id, secret]
test: https://ppp-test.safecharge.com
production: https://secure.safecharge.com
credentials:
  merchant_id:
    label: Merchant id
    made_up: "1000000001"
  site_id:
    label: Site id
    made_up: "100001"
  secret:
    label: Secret key
