name: mailgun
kind: callback
tolerance: 15m
variables:
  secret: {secret: true}
steps:
  - {name: canonical, text: "{now | unix}{nonce}"}
  - {name: signature, value: canonical | hmac_sha256(secret) | hex}
body:
  - {name: signature.timestamp, value: "{now | unix}"}
  - {name: signature.token, value: "{nonce}"}
  - {name: signature.signature, value: "{signature}"}
tests:
  - name: Node's crypto
    variables: {secret: 'k'}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay.example/
      body: '{"signature":{"timestamp":"1704164645","token":"t1","signature":"c02d0d2f8d0f84e0cb20348159e2e1245da06bec72f2e3c9d0910654e1b34926"},"event-data":{"id":1}}'
    want:
      valid: true
