name: Worldline
schemes:
  worldline: [merchant_id, key_id, secret]
test: https://payment.preprod.direct.worldline-solutions.com
production: https://payment.direct.worldline-solutions.com
caveat: >-
  The hosts are Worldline Direct's. For Worldline Connect, change base_url and the
  path.
credentials:
  merchant_id:
    label: Merchant id
    where: The id of your Worldline Direct account, which is part of each URL.
    made_up: demo-merchant
  key_id:
    label: API key id
    made_up: demo-key-1
  secret:
    label: Secret API key
    made_up: worldline-demo-secret
