name: worldline
title: Worldline
about: The GCS v1HMAC of Worldline Connect and Direct.
checked: published

variables:
  key_id: {about: The API key id}
  secret: {secret: true, about: "The secret API key; it looks like Base64 but is not decoded"}

steps:
  - name: date
    about: The same text is signed and sent.
    value: now | http_date
  - name: canonical
    about: Every line ends in a line feed, the last too. The query is decoded, and the path is not.
    join: "\n"
    end: "\n"
    parts:
      - method: method
      - type: header('Content-Type')
      - date: date
      - label: headers
        value: header_lines('x-gcs*') | trim_suffix('\n')
        when: header_names('x-gcs*')
      - {label: path, text: "{path}{query and '?'}{query | url_decode}"}
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha256(secret) | base64

headers:
  - {name: Date, value: "{date}"}
  - {name: Authorization, value: "GCS v1HMAC:{key_id}:{signature}"}

tests:
  - name: Worldline's published example
    variables: {key_id: "5e45c937b9db33ae", secret: "I42Zf4pVnRdroHfuHnRiJjJ2B6+22h0yQt/R3nZR8Xg="}
    time: 2014-06-06T13:39:43Z
    request:
      method: DELETE
      url: https://worldline.example/v1/9991/tokens/123456789
      headers: {Content-Type: "application/json", X-GCS-ServerMetaInfo: "processed header value", X-GCS-ClientMetaInfo: "processed header value", X-GCS-CustomerHeader: "processed header value", Date: "Fri, 06 Jun 2014 13:39:43 GMT"}
    want:
      headers:
        Authorization: 'GCS v1HMAC:5e45c937b9db33ae:jGWLz3ouN4klE+SkqO5gO+KkbQNM06Rric7E3dcfmqw='
