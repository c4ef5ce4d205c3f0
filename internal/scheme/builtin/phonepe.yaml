name: phonepe
title: PhonePe X-VERIFY
vendor: PhonePe
about: Write the payload as plain JSON. It goes in Base64, hashed with the path and the salt key.
checked: published
checked_against: The example on PhonePe's page for its pay API. The steps for callbacks were not checked.

variables:
  secret: {secret: true, about: The salt key}
  salt_index: {about: "The salt key's index, such as 1"}

wrap:
  - {name: request, value: "{plain_body | base64}"}

steps:
  - name: endpoint
    about: The path without its /apis/hermes or /apis/pg-sandbox.
    operation: drop two segments after /apis/
    value: if(path | starts_with('/apis/'), path | drop_segments(2), path)
  - name: canonical
    about: Three values with nothing between them. It is no HMAC, so the text itself is secret.
    parts:
      - payload: body | field('request')
      - path: endpoint
      - salt key: secret
  - name: signature
    about: A plain hash, in lower-case hex.
    value: canonical | sha256 | hex

headers:
  - {name: X-VERIFY, value: "{signature}###{salt_index}"}

callback:
  wrap:
    - {name: response, value: "{plain_body | base64}"}
  steps:
    - name: canonical
      about: A callback signs no path.
      parts:
        - payload: body | field('response')
        - salt key: secret
    - {name: signature, about: "A plain hash, in lower-case hex.", value: canonical | sha256 | hex}
  headers:
    - {name: X-VERIFY, value: "{signature}###{salt_index}"}

tests:
  - name: documented example
    variables: {secret: "099eb0cd-02cf-4e2a-8aca-3e6c6aff0399", salt_index: "1"}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://api-preprod.phonepe.com/apis/pg-sandbox/pg/v1/pay
      body: '{"request":"ewogICJtZXJjaGFudElkIjogIlBHVEVTVFBBWVVBVCIsCiAgIm1lcmNoYW50VHJhbnNhY3Rpb25JZCI6ICJNVDc4NTA1OTAwNjgxODgxMDQiLAogICJtZXJjaGFudFVzZXJJZCI6ICJNVUlEMTIzIiwKICAiYW1vdW50IjogMTAwMDAsCiAgInJlZGlyZWN0VXJsIjogImh0dHBzOi8vd2ViaG9vay5zaXRlL3JlZGlyZWN0LXVybCIsCiAgInJlZGlyZWN0TW9kZSI6ICJSRURJUkVDVCIsCiAgImNhbGxiYWNrVXJsIjogImh0dHBzOi8vd2ViaG9vay5zaXRlL2NhbGxiYWNrLXVybCIsCiAgIm1vYmlsZU51bWJlciI6ICI5OTk5OTk5OTk5IiwKICAicGF5bWVudEluc3RydW1lbnQiOiB7CiAgICAidHlwZSI6ICJQQVlfUEFHRSIKICB9Cn0="}'
    want:
      headers: {X-VERIFY: "d7a8e4458caa6fcd781166bbdc85fec76740c18cb9baa9a4c48cf2387d554180###1"}
