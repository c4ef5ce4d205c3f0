name: worldline
title: Worldline
vendor: Worldline
about: The GCS v1HMAC of Worldline Connect and Direct.
checked: published
checked_against: The vendor's published examples, and requests signed by its Node SDKs

variables:
  key_id: {about: The API key id}
  secret: {secret: true, about: "The secret API key; it looks like Base64 but is not decoded"}

options:
  query_form:
    about: The Java SDK signs the query decoded, the Node and Python SDKs as it is sent
    values: [decoded, encoded]
    accept_any: true
  type_without_body:
    about: With no body, Direct's Node SDK sends a Content-Type and signs an empty one
    values: [signed, empty]
    accept_any: true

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
      - type: if(type_without_body | is('empty') and not body, '', header('Content-Type'))
      - date: date
      - label: headers
        value: header_lines('x-gcs*') | trim_suffix('\n')
        when: header_names('x-gcs*')
      - {label: path, text: "{path}{query and '?'}{if(query_form | is('encoded'), query, query | url_decode)}"}
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha256(secret) | base64

headers:
  - {name: Date, value: "{date}"}
  - {name: Authorization, value: "GCS v1HMAC:{key_id}:{signature}"}

callback:
  steps:
    - name: canonical
      about: A webhook signs only its body, with the secret of the webhooks key.
      value: body
    - name: signature
      about: The key is the secret's own bytes.
      value: canonical | hmac_sha256(secret) | base64
  headers:
    - {name: X-GCS-KeyId, value: "{key_id}"}
    - {name: X-GCS-Signature, value: "{signature}"}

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
