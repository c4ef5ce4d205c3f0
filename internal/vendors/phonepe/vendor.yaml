name: PhonePe
schemes:
  phonepe: [merchant_id, secret, salt_index]
test: https://api-preprod.phonepe.com/apis/pg-sandbox
production: https://api.phonepe.com/apis/hermes
credentials:
  merchant_id:
    label: Merchant id
    where: Each request names it.
    made_up: DEMOMERCHANT
  secret:
    label: Salt key
  salt_index:
    label: Salt index
    made_up: "1"
