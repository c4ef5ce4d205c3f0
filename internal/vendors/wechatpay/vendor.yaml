name: WeChat Pay
schemes:
  wechatpay-v3: [merchant_id, private_key, key_password, serial_no]
production: https://api.mch.weixin.qq.com
caveat: >-
  No test host is known for this API, so this collection starts in the simulation.
credentials:
  merchant_id:
    label: Merchant id
    made_up: "1900000001"
  serial_no:
    label: Certificate serial
  private_key:
    label: Private key
  key_password:
    label: Its password
