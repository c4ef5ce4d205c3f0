name: Alipay
schemes:
  alipay-rsa2: [app_id, private_key, key_password]
test: https://openapi-sandbox.dl.alipaydev.com
production: https://openapi.alipay.com
credentials:
  app_id:
    label: App id
    made_up: "2021000000000001"
  private_key:
    label: Private key
  key_password:
    label: Its password
