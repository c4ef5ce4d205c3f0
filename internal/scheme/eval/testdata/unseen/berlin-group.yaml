name: berlin-group
variables:
  private_key: {key: private}
steps:
  - {name: signed, text: digest x-request-id, as_sent: true, must_list: digest x-request-id}
  - {name: canonical, for_each: signed, split: " ", join: "\n", text: "{item}: {header(item)}"}
  - {name: signature, value: canonical | rsa_sha256(private_key) | base64}
headers:
  - {name: X-Request-ID, value: "{nonce}"}
  - {name: Digest, value: "SHA-256={body | sha256 | base64}"}
  - {name: TPP-Signature-Certificate, value: "{private_key | cert_der | base64}"}
  - name: Signature
    join: ","
    fields:
      - keyId="SN={private_key | cert_serial | hex | upper},CA={private_key | cert_issuer}"
      - algorithm="rsa-sha256"
      - headers="{signed}"
      - signature="{signature}"
tests:
  - name: the http-signature library, with names from openssl
    variables: {private_key: 'sample client'}
    time: 2024-01-02T03:04:05Z
    nonce: '99391c7e-ad88-49ec-a2ad-99ddcb1f7721'
    request:
      method: POST
      url: https://pay.example/
      body: '{"instructedAmount":{"currency":"EUR","amount":"12.50"}}'
    want:
      headers: {Signature: 'keyId="SN=1DDE55AD98ED71D6EDD4A4A16996DE7B47773A8C,CA=SERIALNUMBER=7000000000000000000001,CN=testmerchant",algorithm="rsa-sha256",headers="digest x-request-id",signature="INeqvt4fhM8EsRC6Sv3kxvWYTs88pljBpOsO79rEqcBkJ7NKnIpzJQ28nTK9nA/JMg6vPjhN2yPzdW/Zo5pMxNcfhBGOpLYmGJQ3GAehFUD/Guwb5rA7hPX2eQHIb5oWpjCNzrwCPDGviKZx+IseDfSEfcHNi9OTKd0GZY1ZZxGEuCj6q0AhvVhPzm078cIlbn3E40ZRZ22g/GmIcXHUHIVTl4t4FldV30oxO16Jk+YVA/Ud6jl82sPgGPwwINdIfUTJe5pH7TNzA3Qwz2+6tnUxyLBZvchqPuok7NXsDjnzUlw4Iplp9ZyGXMUdcpdcQVtFMHpFm4a5zXJ0aMEj6A=="', TPP-Signature-Certificate: 'MIIDUTCCAjmgAwIBAgIUHd5VrZjtcdbt1KShaZbee0d3OowwDQYJKoZIhvcNAQELBQAwODEVMBMGA1UEAwwMdGVzdG1lcmNoYW50MR8wHQYDVQQFExY3MDAwMDAwMDAwMDAwMDAwMDAwMDAxMB4XDTI2MTIyMDA0MTQzMloXDTQ2MTIxNTA0MTQzMlowODEVMBMGA1UEAwwMdGVzdG1lcmNoYW50MR8wHQYDVQQFExY3MDAwMDAwMDAwMDAwMDAwMDAwMDAxMIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAiJknAZloTF/Qk43ui7RLCc3SdwSZ6YmOfR6kRnHdp1hC2wO6j8yHOiyFK59pDxmm/Om4RzU7tSkYtc93xoK+Mih42zrlz2SYXyw6/GPAOQq801SnMKwOB+7Aur+0nAI2JCNyEui91kiMegJs61yzcV+QNIfrz1SRk5RqJWt5SnUicd/Dri98ysOhBPKvYb6KCMeyjK0XwyThQuneRTz1ANu7T4phUOo0O8cxR80bBXxvrNeoPgxeOUnW/zLuakdIge9Up4xM7Lr1VV74MgY+GS0GPDnJQ6iESFP/MbD6bd10nGN3Zk2DkMdCmjWIOAWsAJ+3OP3NxwgDwab9Cvx0WQIDAQABo1MwUTAdBgNVHQ4EFgQUf6kXrUM1yw6ip+WpV96Z2POW1tswHwYDVR0jBBgwFoAUf6kXrUM1yw6ip+WpV96Z2POW1tswDwYDVR0TAQH/BAUwAwEB/zANBgkqhkiG9w0BAQsFAAOCAQEAGevoScu343F3q9BcL+zd7l5shzA5VOHNqzQzJEakhW+nSco5GhZ3/i4sYW1NLA7vLe9Rn6/kPVxHHpRwagxlEoZykMlwxtgqeRSQR0R8KeYC0bAskeYVuB6Tom081PZP8NUZVk7QbR4Z3ge2unkbh7zEE7oSxawVDmYT71VupBlx+05VCpYpyhM+5qbjFlU8sYJAR5VypkJB3gIKtg7hBsVzrqqMTq+95qQ2B0MrDc/J1eKNP1/+MtuxxRejqBH0tuw26wyMhk8sG4HoAJ0uOgmuPzguXt2yC0+7Ixzy4Gy4+I3CvyKutsuvyQAsL1DRPLIJRWbp7Aucg7Ro8owiaQ=='}
