name: ecdsa-webhook
about: ECDSA as DER, as SendGrid signs its events.
kind: callback
variables:
  public_key: {key: public}
steps:
  - {name: canonical, text: "{now | unix}{body}"}
  - {name: signature, value: canonical | ecdsa_sha256(public_key) | base64}
headers:
  - {name: X-Timestamp, value: "{now | unix}"}
  - {name: X-Signature, value: "{signature}"}
tests:
  - name: Node's crypto
    variables: {public_key: 'sample p256'}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay.example/
      headers: {X-Timestamp: '1704164645', X-Signature: 'MEQCIDd8OivaLs+kU1NORNDKHABg0EfxxWnrkzdOqXIT3R9VAiBVSRiQ9fKfF3qKN0aS0UwcMCLIhmj0aXo6ZYVOk8flHA=='}
      body: '{"type":1}'
    want:
      valid: true
