name: Enrol (MLE)
description: Write the body in the clear. It is encrypted to Visa's certificate, and then signed.
order: 80
method: POST
url: "{{base_url}}/vacp/v1/cards"
signing:
  scheme: visa-mle
  with:
    api_key: visa_key
    secret: visa_secret
    server_cert: sandbox_certificate
    private_key: demo_p12
    key_password: demo_p12_password
variables:
  key_id: 00000000-1111-4222-8333-444444444444
body: |-
  {
    "clientReferenceId": "{{$uuid}}",
    "consumer": {
      "consumerId": "buyer-1001",
      "countryCode": "US",
      "languageCode": "en"
    },
    "enrollmentReferenceData": {
      "enrollmentReferenceId": "your-token-id"
    }
  }
expect:
  - {status: 2xx}
