name: wechatpay-v3
title: WeChat Pay v3
vendor: WeChat Pay
about: RSA-SHA256 of five lines. Callbacks and responses sign three, with the platform's key.
checked: sdk
checked_against: wechatpay-axios-plugin 0.9.6, a community library and not the vendor's
nonce: alnum(32)
tolerance: 5m

variables:
  merchant_id: {about: The mchid}
  private_key: {key: private, about: "The merchant's key: apiclient_key.pem or apiclient_cert.p12"}
  serial_no:
    about: The serial number of the merchant's certificate; a P12 has it
    default: "{private_key | cert_serial | hex | upper}"
  public_key: {key: public, optional: true, about: "The platform's key or certificate, which verifies callbacks and responses"}
  platform_serial: {optional: true, about: "The id of public_key, as Wechatpay-Serial gives it"}

steps:
  - name: timestamp
    about: The time is in seconds.
    value: now | unix
  - name: canonical
    about: Every line ends in a line feed, the last too.
    join: "\n"
    end: "\n"
    parts:
      - method: method
      - path: target
      - timestamp: timestamp
      - nonce: nonce
      - body: body
  - name: signature
    about: RSA with PKCS#1 v1.5 padding.
    value: canonical | rsa_sha256(private_key) | base64

headers:
  - {name: Accept, default: application/json}
  - name: Authorization
    prefix: "WECHATPAY2-SHA256-RSA2048 "
    join: ","
    fields:
      - mchid="{merchant_id}"
      - serial_no="{serial_no}"
      - timestamp="{timestamp}"
      - nonce_str="{nonce}"
      - signature="{signature}"

callback:
  tolerance: 5m
  steps:
    - name: canonical
      about: Every line ends in a line feed, the last too.
      join: "\n"
      end: "\n"
      parts:
        - timestamp: now | unix
        - nonce: nonce
        - body: body
    - name: signature
      about: The platform signs with its own key.
      value: canonical | rsa_sha256(public_key) | base64
  headers:
    - {name: Wechatpay-Timestamp, value: "{now | unix}"}
    - {name: Wechatpay-Nonce, value: "{nonce}"}
    - {name: Wechatpay-Serial, value: "{platform_serial}", when: platform_serial}
    - {name: Wechatpay-Signature, value: "{signature}"}

response: {extends: callback}

tests:
  - name: POST
    variables:
      merchant_id: "1900009191"
      serial_no: "1DDE55AD98ED71D6EDD4A4A16996DE7B47773A8C"
      private_key: sample client
    time: 2024-01-02T03:04:05Z
    nonce: "593BEC0C930BF1AFEB40B4A08C8FB242"
    request:
      method: POST
      url: https://api.mch.weixin.qq.com/v3/pay/transactions/native
      body: '{"description":"测试","amount":{"total":1}}'
    want:
      canonical: "POST\n/v3/pay/transactions/native\n1704164645\n593BEC0C930BF1AFEB40B4A08C8FB242\n{\"description\":\"测试\",\"amount\":{\"total\":1}}\n"
      headers:
        Authorization: 'WECHATPAY2-SHA256-RSA2048 mchid="1900009191",serial_no="1DDE55AD98ED71D6EDD4A4A16996DE7B47773A8C",timestamp="1704164645",nonce_str="593BEC0C930BF1AFEB40B4A08C8FB242",signature="BRHdZnuDVVUZHpUXjWUVA05CDcRE+jWAHxEfMnMyBdlbMjXHEGOFHT00W73nL1IMrBgnTD4GLBPDyeuH/JBpoQUzRHeJNnmzZK1Pwv7F5EfFkMKw1NL1MYkx1hux+cSUV0C6ztzj59BgJ5YpPttO63K/RpoQXzJlwQ+di69VxO3jeh1U4eSWKVmxEfvFUkDRMC8bnvSq6KPqRPHybyQuzXBEPiI0dk+Q1aYb1kvqx0pR4JjU/pJfBdbc77Ku41EanhUD+7HBgZ9eQZCoFBIj45ZomIyed6gqJ1RBMPCcJoB0qecKQiJuQMErRjon9OJ7eaSJXUUzUmj1t6g++1o4kw=="'
  - name: callback or response
    side: callback
    variables: {public_key: sample server}
    time: 2024-01-02T03:04:05Z
    nonce: "593BEC0C930BF1AFEB40B4A08C8FB242"
    request:
      method: POST
      url: https://shop.example/hook
      headers:
        Wechatpay-Timestamp: "1704164645"
        Wechatpay-Nonce: "593BEC0C930BF1AFEB40B4A08C8FB242"
        Wechatpay-Serial: "5157F09EFDC096DE15EBE81A47057A7232F1B8E1"
        Wechatpay-Signature: J9xCAodLsXSWTOaZSSdAq9LjDYgZh1u7NQsdeo3D7Eb6kNDnSVelzeUjG9t6lVc/hJxqrLgaaZ6DHk7G/qf39R3VfpNMaFMYGt5xtVvDp3NUYUsgKzvloxaF7OWGmAnHAteIaS1cQ7Mq1Smic+SsPcfOPjFNn1oNq+xDU2NBrVMzzZxt56jIcJqTEhF8LEQIvCjzqaXe3LPFJhRx4UKjAS78hGzinRuSwMb29OHawdIXwzJE3WoLq90ZicnUEwpWOh4JM+0cCa3nbuumCh5hoewoDKtT88fpFUtKvwrP+UmE/H7iU1OhB0HLXLzy3AhfFEXRvStISVYk7WzkRqfWMA==
      body: '{"amount":"10.00","note":"é"}'
    want:
      valid: true
