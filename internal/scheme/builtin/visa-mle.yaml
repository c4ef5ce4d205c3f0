name: visa-mle
title: Visa message-level encryption
about: >-
  The body goes as a JWE for Visa's certificate, and the response comes as one for your key. With
  api_key and secret it also sends an X-Pay token; without them it suits mutual TLS.
checked: sdk
checked_against: Visa's own client in visa/mcp. No real response from Visa was seen.
extends: visa-xpay
sign_when: api_key or secret

variables:
  key_id: {about: The Key-ID of the project's encryption keys}
  server_cert: {key: public, about: Visa's server encryption certificate}
  private_key: {key: private, about: "Your encryption key, which opens responses"}

# Encryption comes first, so the token signs the encData wrapper as it is sent.
encrypt:
  key: server_cert
  alg: RSA-OAEP-256
  enc: A128GCM
  # One public client sends A256GCM; whether Visa takes it is not confirmed.
  accept: [A256GCM]
  header:
    - kid: key_id
    - {label: iat, value: now | unix_ms, bare: true}
  into: encData

headers:
  - {name: keyId, value: "{key_id}"}
  - {name: Content-Type, default: application/json, when: body}

response:
  encrypt:
    key: private_key
    alg: RSA-OAEP-256
    enc: A128GCM
    accept: [A256GCM]
    header:
      - kid: key_id
      - {label: iat, value: now | unix_ms, bare: true}
    into: encData

errors:
  - code: ["9209", "9210"]
    meaning: >-
      Token validation failed. Visa does not explain these codes; check key_id, that server_cert is
      Visa's and not yours, and the clock.

tests:
  - name: a GET has nothing to encrypt
    variables:
      api_key: DEMOAPIKEY123
      secret: "demo#shared/secret+1"
      key_id: "11111111-2222-4333-8444-555555555555"
      server_cert: sample server
      private_key: sample client
    time: 2024-01-02T03:04:05Z
    request:
      method: GET
      url: https://sandbox.api.visa.com/vdp/helloworld?apikey=DEMOAPIKEY123
    want:
      headers:
        x-pay-token: "xv2:1704164645:43197f2e6689789c0bd00dcdae28162a99778802b717e9ce81a22261bd3c476a"
        keyId: "11111111-2222-4333-8444-555555555555"
  - name: "a request made by Visa's client"
    variables:
      api_key: DEMOAPIKEY123
      secret: "demo#shared/secret+1"
      key_id: "11111111-2222-4333-8444-555555555555"
      server_cert: sample server
      private_key: sample client
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://sandbox.api.visa.com/vacp/v1/cards?apikey=DEMOAPIKEY123
      headers:
        Content-Type: application/json
        x-pay-token: "xv2:1704164645:001676a6d35c0746c1c27023481d305dcf75703e3b95a497b22f17cace09fb6d"
        x-request-id: "88ea0af7-1362-4804-9c84-1ac715127153"
        keyId: "11111111-2222-4333-8444-555555555555"
      body: '{"encData":"eyJlbmMiOiJBMTI4R0NNIiwiaWF0IjoxNzA0MTY0NjQ1MDAwLCJhbGciOiJSU0EtT0FFUC0yNTYiLCJraWQiOiIxMTExMTExMS0yMjIyLTQzMzMtODQ0NC01NTU1NTU1NTU1NTUifQ.usb02Bmsgw7BNIb0qPXNiUdq9k6dunK4SJEqDcX6AE2mDwCBqrMaEtXUwmAHYDwszXIWq8V2JpReC2xm6hIDeOTvGEsfQ7nnFomJ_te2Eacbkz_40lfBHLGOr3Mk2uuCeAYDE68XIstyAiUYtargqIIe1EnRFOcvjMHVZDztV4sYFAVlsVN6iIoOP5ZOtoPfBRpOlmS6OUCilU68qPfrua5zsY-tNFh6rfuKOEdrWdTn4qslYyZIXnYc9GKY9V8dPqmOWDQGQA_DE4UJqP_X8LlnqHEPIZOrRBptE7xp2BXWd7up3DwwH4qhrOxDNrZo3c3WzCCUz3krvccS7zs1rA.suFJmjMQRwytcXWw.FJTB4aBL7F58o_wEmAZ9byTH3C15NxxbgX7oa7U.xaD8m7yT0gMYnST_OIg_Pw"}'
    want:
      valid: true
      opened: '{"amount":"10.00","note":"x"}'
  - name: "a response made by that client's encryptor"
    side: response
    variables: {key_id: "11111111-2222-4333-8444-555555555555", private_key: sample client}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://sandbox.api.visa.com/vacp/v1/cards?apikey=DEMOAPIKEY123
      body: '{"encData":"eyJlbmMiOiJBMTI4R0NNIiwiaWF0IjoxNzA0MTY0NjQ1MDAwLCJhbGciOiJSU0EtT0FFUC0yNTYiLCJraWQiOiIxMTExMTExMS0yMjIyLTQzMzMtODQ0NC01NTU1NTU1NTU1NTUifQ.GiomMdOKasEhj9BPys8L7BPNhI0b7Xgdww7d8l1IDtFH75UjSupgRleeNEvvOR_JIE1Jskbw8IDitL6M9cpIQ4zeAV5xhpnoRt8jGbeyA6RVXVS7hXw-Le8YywNwIHNRnABGPnA0n_dyIZN7be-xNk_8uSdkP0AoKcyd-xKr0FEkLhZyyBv85agMuOqKa8PFi2EClnT-k4lGGqSZFbk9wsAL1oF2Lscf6JQ8Bsw-OHH1cfHjnj0np-lURxH9md0MuuhYxrs7sccF7DhwrjDv5xmTPgNbUOxWJ8F_4AOlPd9zqJ57gSwUUQUxXTGJ2w26G0DLN0tFyl5IvjeWYyCMbw.eS35TZqLIvQRxi7Z.RXv0kVkO7mA-QIBybnGN.DJOSr_fB9D5u9N0pXP7kYQ"}'
    want:
      opened: '{"status":"OK"}'
