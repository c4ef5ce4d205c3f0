name: cavage
title: HTTP Signatures (draft-cavage)
vendor: Standards
about: The draft that many banks follow. RSA-SHA256 of the header lines that the sender lists.
checked: published
checked_against: The example in appendix C of the draft
header_join: ", "

variables:
  key_id: {about: The keyId that the receiver knows the key by}
  private_key: {key: private, about: The RSA key that signs}
  public_key: {key: public, optional: true, about: The key that verifies}

options:
  headers: {about: "What to sign; add digest to cover the body", default: (request-target) host date}
  must_cover: {about: What a sender must have signed, default: (request-target) date}
  signature_header:
    about: Which header carries it
    values: [Authorization, Signature]
    accept_any: true

steps:
  - name: signed_headers
    about: The sender chooses what to sign, and in which order.
    value: headers | lower
    as_sent: true
    must_list: "{must_cover}"
  - name: canonical
    about: A line for each name, with one space after the colon. There is no line feed after the last.
    for_each: signed_headers
    split: " "
    join: "\n"
    cases:
      - {when: item | is('(request-target)'), text: "{item}: {method | lower} {target}"}
      - {when: header_names(item) | is(item), text: "{item}: {header(item)}"}
      - error: "{item} is listed to be signed, and the request has no such header"
  - name: signature
    about: RSA with PKCS#1 v1.5 padding.
    value: canonical | rsa_sha256(private_key) | base64
  - name: parameters
    about: The signature goes with the list, so that the receiver can build the same lines.
    operation: join the fields with commas
    join: ","
    fields:
      - keyId="{key_id}"
      - {text: algorithm="rsa-sha256", optional: true}
      - headers="{signed_headers}"
      - signature="{signature}"

headers:
  - {name: Date, value: "{now | http_date}", optional: true}
  - {name: Digest, value: "SHA-256={body | sha256 | base64}", when: "' {signed_headers} ' | contains(' digest ')", optional: true}
  - {name: Authorization, value: "Signature {parameters}", when: signature_header | is('Authorization')}
  - {name: Signature, value: "{parameters}", when: signature_header | is('Signature')}

tests:
  - name: "the text of example C.2, under another key"
    variables: {key_id: Test, private_key: sample client}
    time: 2014-01-05T21:31:40Z
    request:
      method: POST
      url: https://example.com/foo?param=value&pet=dog
      headers: {Date: "Sun, 05 Jan 2014 21:31:40 GMT"}
      body: '{"hello": "world"}'
    want:
      canonical: "(request-target): post /foo?param=value&pet=dog\nhost: example.com\ndate: Sun, 05 Jan 2014 21:31:40 GMT"
