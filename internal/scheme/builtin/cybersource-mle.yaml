name: cybersource-mle
title: Cybersource message-level encryption
about: The body goes as a JWE for Cybersource's certificate, under an RS256 token. A P12 file and a merchant id are enough.
checked: sdk
checked_against: Cybersource's Node SDK, cybersource-rest-client 0.0.83. No real encrypted response was seen.
extends: cybersource-jwt-rs256

variables:
  server_cert:
    key: public
    about: Cybersource's encryption certificate; a P12 has it
    default: "{private_key | certificate('CyberSource_SJC_US')}"
  response_key: {key: private, optional: true, about: "The key that opens responses, if it is not private_key"}
  response_key_id:
    about: The id of response_key; a P12 has it
    default: "{response_key | cert_subject('serialNumber')}"

options:
  encrypt_response:
    about: Whether to ask for an encrypted response
    values: ["yes", "no"]

# Encryption comes first, so the token's digest is that of the wrapper.
encrypt:
  key: server_cert
  alg: RSA-OAEP-256
  enc: A256GCM
  header:
    - {label: cty, text: JWT}
    - kid: server_cert | cert_subject('serialNumber')
    - {label: iat, value: now | unix, bare: true}
  into: encryptedRequest

steps:
  - name: response_kid
    title: response key
    about: Naming a key asks for a response that is encrypted for it.
    operation: the id of response_key, or else of private_key
    when: encrypt_response | is('yes')
    value: if(response_key, response_key_id, key_id)
    as_sent: true
  - name: claims
    more:
      - {label: v-c-response-mle-kid, value: response_kid, when: response_kid, optional: true}

response:
  encrypt:
    key: response_key or private_key
    alg: RSA-OAEP-256
    enc: A256GCM
    header:
      - kid: if(response_key, response_key_id, key_id)
    into: encryptedResponse
    alone: true

tests:
  - name: a request made by the SDK
    variables:
      merchant_id: testmerchant
      private_key: sample client
      key_id: "7000000000000000000001"
      server_cert: sample server
    time: 2024-01-02T03:04:05Z
    nonce: aa81f0a6-030f-44b7-822b-ac3abd1a817a
    request:
      method: POST
      url: https://apitest.cybersource.com/pts/v2/payments
      headers:
        Content-Type: application/json
        Authorization: Bearer eyJ0eXAiOiJKV1QiLCJhbGciOiJSUzI1NiIsImtpZCI6IjcwMDAwMDAwMDAwMDAwMDAwMDAwMDEifQ.eyJkaWdlc3QiOiJRQzFJVmI4aVRGTDcvdU5Dam5hdHBYZ05mZ1lJSVp0VzZGbnNOWlNmblVVPSIsImRpZ2VzdC1hbGdvcml0aG0iOiJTSEEtMjU2IiwiaWF0IjoxNzA0MTY0NjQ1LCJleHAiOjE3MDQxNjQ3NjUsInJlcXVlc3QtaG9zdCI6ImFwaXRlc3QuY3liZXJzb3VyY2UuY29tIiwicmVxdWVzdC1yZXNvdXJjZS1wYXRoIjoiL3B0cy92Mi9wYXltZW50cyIsInJlcXVlc3QtbWV0aG9kIjoicG9zdCIsImlzcyI6InRlc3RtZXJjaGFudCIsImp0aSI6ImFhODFmMGE2LTAzMGYtNDRiNy04MjJiLWFjM2FiZDFhODE3YSIsInYtYy1qd3QtdmVyc2lvbiI6IjIiLCJ2LWMtbWVyY2hhbnQtaWQiOiJ0ZXN0bWVyY2hhbnQiLCJ2LWMtcmVzcG9uc2UtbWxlLWtpZCI6IjcwMDAwMDAwMDAwMDAwMDAwMDAwMDEifQ.AJAyrgqIDPwUcC_XhZDUOSwRWGf9eNWWbbaxzBRWGI9tJl8J1R-i7AtoMOfCBLtO67ZfnhWAwQqjJtR3jaDo9-7hDEuD2bvjhMGnLSJUM6WU7HorH6JICMR4Zf5FG9xtIlipUnDC4ccXs_gxiS2QhJhlhAnN95YZXBAs14NBnTTnaognHw6EixeaSQbiK_tcLpN46UBwl_5yLxEJaykrxt2dAunRIRQhSWyedvuYdco7438bXablCgpSNV_OJQXqBXpk2HVH3ciJYGWPHUPbVgVHf2cKRRFwyBOfTJ_0hdoHBTOWMtOtsgDiDGbhx-kdthd3BYFp8n9b7rDCkyw7vg
      body: '{"encryptedRequest":"eyJhbGciOiJSU0EtT0FFUC0yNTYiLCJlbmMiOiJBMjU2R0NNIiwiY3R5IjoiSldUIiwia2lkIjoiNzAwMDAwMDAwMDAwMDAwMDAwMDAwMiIsImlhdCI6MTcwNDE2NDY0NX0.pfTCwy6f11D6hNlOkxdKIn96EHrfF32-Q1hgcWf3HHhkSTM3F7sV7kPPz07zUPdnP8_JVcRc1lyzAbFP6oFL3XQiOwWCVyeArqxJsEUfRjstEu3kQMg80cdHU0GPakWz9-76A3YfEjbXj68PnDvrTL_kGcnwNd_Fl4vboHov7va07uPU7rBibCpJBqritCssbSf7bNbcWD-87E8g_K1s9RziehYbfl-d45dqDVtJuohXzA0ucvntZO2L2I3lKs6-2XsN443Rud3Sy2-55N6q2IhAopxrtgrZK1Ok-kjJaDbagsKSSkrDezmeXR7marwaA2LjIdCB2Eh_GNGqD-McoQ.Abs7pYESI_zltE2C.hDGmJiM7DKZIfjGRFGT6arjTtsKjSL2JxgHXZcL8EOKefNVwLCUw6HCDgDhBSkaYhXv77tuPPVkM4Inu4VTogqtJm8KeYZzppkpI5N8t0VBQmV5IWBIgpfAUYpMOhFKEBUlfqq1RlwGDaCBJKZA6nIeFwmkxzlGjlkQyKCHpGszRQah6y-ckhn-zrw7-jDrlvMXFgpVlhwYsL3foxLTZ1Q.uwZNmBX7vSOdnjXlBtpp8A"}'
    want:
      valid: true
      opened: '{"clientReferenceInformation":{"code":"é1","partner":{"developerId":"N2RC3Q4K"}},"orderInformation":{"amountDetails":{"totalAmount":"10.00","currency":"USD"}}}'
  - name: a response that the SDK opens
    side: response
    variables: {merchant_id: testmerchant, private_key: sample client, key_id: "7000000000000000000001"}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://apitest.cybersource.com/pts/v2/payments
      body: '{"encryptedResponse":"eyJhbGciOiJSU0EtT0FFUC0yNTYiLCJlbmMiOiJBMjU2R0NNIiwia2lkIjoiNzAwMDAwMDAwMDAwMDAwMDAwMDAwMSJ9.APVDf6cOqttsDTqsKH-OTEKYvt7wt54BoVgCFpLKFU4QNUv7izqoidpIOseVQIsXz5CBBi-hYWHhwZo8dYgwHBj6X0lwvGSwV9qe1ZLooMzwgr-RHe3PMVF63WozbyR5x3EFiulG9y9om3v9GZ5qo9t_qZtYNvGa8sMlgUKdrPbTGgOlEDos4w0z1bG0GmrOLt6nrQ__Bh_QWUY0Y7kDGXz8H6xWZJLiAAy9WgjJo9WpvooMZGEZ58CDWiOYOYyWGWm10FafDNvuug-3Yyf2XNQ67pQ2BSRDgIEKexZsaZ7rQ_zv3n5NUNFi6j7mh8Cz8hwoXEy8h0hUWd4GKvy2jA.llIlizYl7yLSpc-u._ERF7tcToYQAMnY.mKSBwIRghcFtfdueZfw8Kg"}'
    want:
      opened: '{"id":"42"}'
