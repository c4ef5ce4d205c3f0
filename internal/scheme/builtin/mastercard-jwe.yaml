name: mastercard-jwe
title: Mastercard JWE encryption
about: >-
  The body, or one member, goes as a JWE for Mastercard's certificate. With consumer_key it is also
  signed with OAuth 1.0a.
checked: sdk
checked_against: >-
  Mastercard's Node library, mastercard-client-encryption 1.10.8. That OAuth's body hash covers the
  encrypted body is not confirmed.
extends: mastercard-oauth1
sign_when: consumer_key

variables:
  server_cert: {key: public, about: The client encryption certificate from Mastercard Developers}
  response_key: {key: private, optional: true, about: "The key that opens responses, if it is not private_key"}

options:
  member: {about: "The path of the member to encrypt; by default, the whole body"}
  into: {about: "The path of the member that holds the JWE; each API names its own", default: encryptedData}

encrypt:
  key: server_cert
  alg: RSA-OAEP-256
  enc: A256GCM
  accept: [A128GCM, A192GCM, A128CBC-HS256]
  header:
    - kid: server_cert | public_der | sha256 | hex
    - {label: cty, text: application/json}
  members: "{member}"
  into: "{into}"

headers:
  - {name: Content-Type, default: application/json, when: body}

response:
  encrypt:
    key: response_key or private_key
    alg: RSA-OAEP-256
    enc: A256GCM
    accept: [A128GCM, A192GCM, A128CBC-HS256]
    header:
      - kid: (response_key or private_key) | public_der | sha256 | hex
      - {label: cty, text: application/json}
    members: "{member}"
    into: "{into}"

tests:
  - name: "a body encrypted by the library, with its 16-byte IV"
    variables: {server_cert: sample server}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://sandbox.api.mastercard.com/v1/x
      body: '{"encryptedData":"eyJraWQiOiJkNjI0OThkM2JhOTE3Y2Y5ZWU2N2M2ODA4MzY0OWMzNjUzNDNiOTRhNTU0NWUxNjU0MTE3ZjkxMTFhYTIwNmU0IiwiY3R5IjoiYXBwbGljYXRpb24vanNvbiIsImFsZyI6IlJTQS1PQUVQLTI1NiIsImVuYyI6IkEyNTZHQ00ifQ.HekdmjIVTQvO1vtiwrB/7BWQJKu5eqx9rpDInbFnWLO4rii01p/f80u1ECsWUfLDLIWZg2I5sIyZmlEkTzffI5toRKXqaI1Th9vfg6zcja9QeQ-TLEZQ1bR17ZDICulZ0l4VWR9xFhdC9287-klbt36xErXN3qb/Uo2E5KlUuudLCm6K88G43L/qLA09U5Sdkw/qDfRYQh3JwlbXuH2naxkaxaajvWBWoqC04p1KT0/lDTKI5lMBQOGB5K/AMfP9/gUyDta6ZnHp9OQZkMEp8G4-T5PiE-6XwLuCwfKlRKHLqoGp5udsBzYO5aS/-9ud8i44-0efiuesb0H3EOzXrw.Qqap8o4hAL4ZAMT7A7YceQ.WtK6EnAWRtFzXKMuINA7cmme0EijZC84CDQagSEe.dxEqEm-vYisX3vT8ahf6Gg"}'
    want:
      opened: '{"amount":"10.00","note":"é"}'
