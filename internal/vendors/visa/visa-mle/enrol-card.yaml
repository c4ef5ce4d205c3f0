name: Enrol card
description: Write the body in the clear. It is encrypted to Visa's certificate, and then signed.
method: POST
url: "{{base_url}}/vacp/v1/cards"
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
