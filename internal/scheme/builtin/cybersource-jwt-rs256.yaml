name: cybersource-jwt-rs256
title: Cybersource JWT with a P12
about: An RS256 JSON Web Token whose claims describe the request. A P12 file and a merchant id are enough.
checked: sdk
checked_against: Cybersource's Node SDK, cybersource-rest-client 0.0.83
extends: cybersource-jwt

variables:
  secret: {remove: true}
  private_key: {key: private, about: "The P12 from the Business Center, or its private key"}
  key_id:
    about: The serialNumber in the certificate's subject; a P12 has it
    default: "{private_key | cert_subject('serialNumber')}"
  public_key: {key: public, optional: true, about: "To verify without the private key: the merchant's certificate"}

steps:
  - name: jwt_header
    title: header
    about: The token's header names the key by an attribute of its certificate, not by its serial number.
    json:
      - {label: typ, text: JWT}
      - {label: alg, text: RS256}
      - kid: key_id
  - {name: key, remove: true}
  - name: signature
    about: The signature is the token's third segment.
    value: canonical | rsa_sha256(private_key) | base64url

errors:
  - status: 401
    meaning: >-
      Authentication failed. Check that the P12 is this merchant's, is for this environment and has not
      expired, and the clock.

tests:
  - name: POST
    variables: {merchant_id: testmerchant, private_key: sample client, key_id: "7000000000000000000001"}
    time: 2024-01-02T03:04:05Z
    nonce: d1e3a4fc-f9ad-4d3b-8ba3-b3efeb5adc2d
    request:
      method: POST
      url: https://apitest.cybersource.com/pts/v2/payments
      headers: {Content-Type: application/json}
      body: '{"clientReferenceInformation":{"code":"é1","partner":{"developerId":"N2RC3Q4K"}},"orderInformation":{"amountDetails":{"totalAmount":"10.00","currency":"USD"}}}'
    want:
      canonical: eyJ0eXAiOiJKV1QiLCJhbGciOiJSUzI1NiIsImtpZCI6IjcwMDAwMDAwMDAwMDAwMDAwMDAwMDEifQ.eyJkaWdlc3QiOiJtd25mRFVWQUNmTFNwQ0htTDczT2c5L3Y0K1gzYnlqUy9lYXFFVngxamRRPSIsImRpZ2VzdC1hbGdvcml0aG0iOiJTSEEtMjU2IiwiaWF0IjoxNzA0MTY0NjQ1LCJleHAiOjE3MDQxNjQ3NjUsInJlcXVlc3QtaG9zdCI6ImFwaXRlc3QuY3liZXJzb3VyY2UuY29tIiwicmVxdWVzdC1yZXNvdXJjZS1wYXRoIjoiL3B0cy92Mi9wYXltZW50cyIsInJlcXVlc3QtbWV0aG9kIjoicG9zdCIsImlzcyI6InRlc3RtZXJjaGFudCIsImp0aSI6ImQxZTNhNGZjLWY5YWQtNGQzYi04YmEzLWIzZWZlYjVhZGMyZCIsInYtYy1qd3QtdmVyc2lvbiI6IjIiLCJ2LWMtbWVyY2hhbnQtaWQiOiJ0ZXN0bWVyY2hhbnQifQ
      headers:
        Authorization: Bearer eyJ0eXAiOiJKV1QiLCJhbGciOiJSUzI1NiIsImtpZCI6IjcwMDAwMDAwMDAwMDAwMDAwMDAwMDEifQ.eyJkaWdlc3QiOiJtd25mRFVWQUNmTFNwQ0htTDczT2c5L3Y0K1gzYnlqUy9lYXFFVngxamRRPSIsImRpZ2VzdC1hbGdvcml0aG0iOiJTSEEtMjU2IiwiaWF0IjoxNzA0MTY0NjQ1LCJleHAiOjE3MDQxNjQ3NjUsInJlcXVlc3QtaG9zdCI6ImFwaXRlc3QuY3liZXJzb3VyY2UuY29tIiwicmVxdWVzdC1yZXNvdXJjZS1wYXRoIjoiL3B0cy92Mi9wYXltZW50cyIsInJlcXVlc3QtbWV0aG9kIjoicG9zdCIsImlzcyI6InRlc3RtZXJjaGFudCIsImp0aSI6ImQxZTNhNGZjLWY5YWQtNGQzYi04YmEzLWIzZWZlYjVhZGMyZCIsInYtYy1qd3QtdmVyc2lvbiI6IjIiLCJ2LWMtbWVyY2hhbnQtaWQiOiJ0ZXN0bWVyY2hhbnQifQ.aGUqci47GUs_EoB6dPwUUhze7BoxG6T-gEvuceL8zQjBI3ZY9OCZ6eYTo_ezyWlEwc_fU1FBkAuq3Tb6xnkl0MbzBJXHsnITKrvTlVsFiWCd7RxOZwFDe23TgAwM_iuHuRkz3U45yHtjpo0Yh4-P_AwbfvbQAvaFS2OZDO93hnJbX2mVo5RfMeQAX5-zM2fW6be8KYNxZy8BZ1YIk3qCcMvWNEnG4EVzGCn1k-FpswW6cuzfWLfY78l8EK7dX4Prgp06FPDIqpPIQ7MNWxZT42-XVUAwQxDsmMCx8psQkn8uj_G_Bi6tLlgq-xBg06gFScbUKI9Q3t46A_dpqI2EGQ
