name: aws-sigv4
title: AWS Signature Version 4
vendor: Amazon
about: Header signing for AWS services. It signs Host, Content-Type and every X-Amz-* header.
checked: published
checked_against: AWS's published test values
tolerance: 15m

variables:
  key_id: {about: The access key id}
  secret: {secret: true, about: The secret access key}
  region: {about: "Such as us-east-1"}
  service: {about: "Such as execute-api; s3 has path rules of its own"}
  session_token: {secret: true, optional: true, about: For temporary credentials}

options:
  s3_path:
    about: Smithy signs an S3 path as it is sent; the documented rule encodes it afresh
    values: [re-encoded, as-sent]
    accept_any: true

steps:
  - name: timestamp
    about: The time is in the basic ISO 8601 form.
    value: now | format('%Y%m%dT%H%M%SZ')
  - name: day
    about: The signing key lasts for this one day.
    value: now | format('%Y%m%d')
  - name: scope
    about: The scope ties the signature to a day, a region and a service.
    text: "{day}/{region}/{service}/aws4_request"
  - name: signed_headers
    about: The sender chooses which headers to sign, and lists them in the Authorization header.
    value: header_names('host', 'content-type', 'x-amz-*')
    as_sent: true
    must_list: host
  - name: body_hash
    about: An empty body is hashed like any other.
    value: body | sha256 | hex
  - name: canonical
    about: The canonical request. Except for S3, the path is tidied and then encoded a second time.
    join: "\n"
    parts:
      - method: method
      - path: >-
          if(s3_path | is('as-sent') and service | is('s3'), path,
          if(service | is('s3'), path | url_decode, path | clean_path) | url_encode | replace('%2F', '/'))
      - query: query | normalize_params
      - headers: header_lines(signed_headers) | squeeze_spaces
      - signed: signed_headers
      # An unsigned or streamed upload has a fixed word in place of the hash. Chunks are not checked.
      - body hash: >-
          if(header('x-amz-content-sha256') | starts_with('UNSIGNED-PAYLOAD', 'STREAMING-'),
          header('x-amz-content-sha256'), body_hash)
  - name: string_to_sign
    about: The canonical request goes in as its hash.
    join: "\n"
    parts:
      - {label: algorithm, text: AWS4-HMAC-SHA256}
      - timestamp: timestamp
      - scope: scope
      - request hash: canonical | sha256 | hex
  - name: date_key
    about: Four HMACs derive the key. Each result is the key of the next.
    value: day | hmac_sha256('AWS4{secret}')
    secret: true
  - name: signing_key
    about: The region, the service and a fixed word follow, in that order.
    operation: HMAC-SHA256 of the region, then the service, then 'aws4_request'
    value: "'aws4_request' | hmac_sha256(service | hmac_sha256(region | hmac_sha256(date_key)))"
    secret: true
  - name: signature
    about: The string to sign goes through one last HMAC, with the derived key.
    value: string_to_sign | hmac_sha256(signing_key) | hex

headers:
  - {name: X-Amz-Date, value: "{timestamp}"}
  - {name: X-Amz-Security-Token, value: "{session_token}", when: session_token}
  - {name: X-Amz-Content-Sha256, default: "{body_hash}", when: service | is('s3')}
  - name: Authorization
    join: ", "
    fields:
      - AWS4-HMAC-SHA256 Credential={key_id}/{scope}
      - SignedHeaders={signed_headers}
      - Signature={signature}

errors:
  - code: [SignatureDoesNotMatch, InvalidSignatureException]
    meaning: The signature does not match. AWS often quotes the canonical request it expected in the body.
  - code: [RequestTimeTooSkewed, RequestExpired]
    meaning: The clock is too far off.

tests:
  - name: get-vanilla, from AWS's test suite
    variables: {key_id: "AKIDEXAMPLE", secret: "wJalrXUtnFEMI/K7MDENG+bPxRfiCYEXAMPLEKEY", region: "us-east-1", service: "service"}
    time: 2015-08-30T12:36:00Z
    request:
      method: GET
      url: https://example.amazonaws.com/
    want:
      headers:
        Authorization: 'AWS4-HMAC-SHA256 Credential=AKIDEXAMPLE/20150830/us-east-1/service/aws4_request, SignedHeaders=host;x-amz-date, Signature=5fa00fa31553b73ebf1942676e86291e8372ff2a2260956d9b8aae1d763fbf31'
