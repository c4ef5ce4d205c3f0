name: newebpay
variables:
  merchant_id: {}
  hash_key: {secret: true}
  hash_iv: {secret: true}
steps:
  - {name: trade_info, value: "plain_body | aes_cbc(hash_key, hash_iv) | hex"}
  - {name: canonical, text: "HashKey={hash_key}&{trade_info}&HashIV={hash_iv}"}
  - {name: signature, value: canonical | sha256 | hex | upper}
body_format: form
wrap:
  - {name: MerchantID, value: "{merchant_id}"}
  - {name: TradeInfo, value: "{trade_info}"}
  - {name: TradeSha, value: "{signature}"}
tests:
  - name: Node's crypto
    variables: {merchant_id: 'MS1', hash_key: '12345678901234567890123456789012', hash_iv: '1234567890123456'}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay.example/
      body: 'MerchantID=MS1&Amt=40&ItemDesc=%E6%B8%AC'
    want:
      body: 'MerchantID=MS1&TradeInfo=f685db2642894fdfb06e558988163f8102ca0951a4d9986d3ae92951579f603a224843413c05d6e91653cded765b89a5&TradeSha=977D18C93A5FE69B8DE4B15DFCF7DA8D416CBDB7693FB31E4962F3A2A1D736C1'
  - name: the same, received
    variables: {merchant_id: 'MS1', hash_key: '12345678901234567890123456789012', hash_iv: '1234567890123456'}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay.example/
      body: 'MerchantID=MS1&TradeInfo=f685db2642894fdfb06e558988163f8102ca0951a4d9986d3ae92951579f603a224843413c05d6e91653cded765b89a5&TradeSha=977D18C93A5FE69B8DE4B15DFCF7DA8D416CBDB7693FB31E4962F3A2A1D736C1'
    want:
      valid: true
      opened: 'MerchantID=MS1&Amt=40&ItemDesc=%E6%B8%AC'
