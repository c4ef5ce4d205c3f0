name: mastercard-oauth1
title: Mastercard OAuth 1.0a
vendor: Mastercard
about: An RSA signature of the method, the URL, the query and the body's hash.
checked: sdk
checked_against: Mastercard's Node signer 1.2.0, and the base string in the tests of its Go signer
nonce: alnum(16)

variables:
  consumer_key: {about: The consumer key from Mastercard Developers}
  private_key: {key: private, about: "The signing key, usually a P12"}
  public_key: {key: public, optional: true, about: "To verify without the private key: its certificate"}

options:
  signature_method:
    about: RSA-SHA256 is PKCS#1 v1.5
    values: [RSA-SHA256, RSA-PSS]
    accept_any: true
  query_form:
    about: The Node signer takes the query as it stands, and the Go signer encodes it again
    values: [as-sent, re-encoded]
    accept_any: true
  usual_port:
    about: The Node signer keeps a written :443 or :80, and the Go signer drops it
    values: [kept, dropped]
    accept_any: true

steps:
  - name: timestamp
    about: The time is in seconds.
    value: now | unix
  - name: body_hash
    about: An empty body is hashed like any other.
    value: body | sha256 | base64
  - name: parameters
    about: The query and the OAuth values, sorted. Unlike in RFC 5849, the values are not encoded here.
    join: "&"
    parts:
      - {label: query, value: "if(query_form | is('as-sent'), query, query | encode_params)", when: query}
      - {label: body hash, text: "oauth_body_hash={body_hash}"}
      - {label: consumer key, text: "oauth_consumer_key={consumer_key}"}
      - {label: nonce, text: "oauth_nonce={nonce}"}
      - {label: signature method, text: "oauth_signature_method={signature_method}"}
      - {label: timestamp, text: "oauth_timestamp={timestamp}"}
      - {label: version, text: oauth_version=1.0}
    then: sort_params_by('name', 'value')
  - name: address
    about: The URL without its query, and with the host in lower case.
    operation: the URL up to its query
    text: "{protocol}://{if(usual_port | is('dropped') and port | is('80', '443'), hostname, host) | lower}{path}"
  - name: canonical
    about: The base string. Its second and third parts are percent-encoded as a whole.
    join: "&"
    parts:
      - method: method
      - url: address | url_encode
      - parameters: parameters | url_encode
  - name: signature
    about: The signature is the only value that is percent-encoded in the header.
    cases:
      - {when: signature_method | is('RSA-PSS'), value: "canonical | rsa_pss_sha256(private_key, 32)"}
      - value: canonical | rsa_sha256(private_key)
    then: base64

headers:
  - name: Authorization
    prefix: "OAuth "
    join: ","
    fields:
      - oauth_body_hash="{body_hash}"
      - oauth_consumer_key="{consumer_key}"
      - oauth_nonce="{nonce}"
      - oauth_signature_method="{signature_method}"
      - oauth_timestamp="{timestamp}"
      - oauth_version="1.0"
      - oauth_signature="{signature | url_encode}"

tests:
  - name: POST
    variables: {consumer_key: "democonsumerkey!0123456789abcdef", private_key: sample client}
    time: 2024-01-02T03:04:05Z
    nonce: Ab3dEf7h
    request:
      method: POST
      url: https://sandbox.api.mastercard.com/v1/x
      body: '{"amount":"10.00","note":"é"}'
    want:
      canonical: "POST&https%3A%2F%2Fsandbox.api.mastercard.com%2Fv1%2Fx&oauth_body_hash%3D6yLqvrr4orsXbHSEHBGogMYOTah8an%2FeZlVPpXgFEsc%3D%26oauth_consumer_key%3Ddemoconsumerkey%210123456789abcdef%26oauth_nonce%3DAb3dEf7h%26oauth_signature_method%3DRSA-SHA256%26oauth_timestamp%3D1704164645%26oauth_version%3D1.0"
      headers:
        Authorization: 'OAuth oauth_body_hash="6yLqvrr4orsXbHSEHBGogMYOTah8an/eZlVPpXgFEsc=",oauth_consumer_key="democonsumerkey!0123456789abcdef",oauth_nonce="Ab3dEf7h",oauth_signature_method="RSA-SHA256",oauth_timestamp="1704164645",oauth_version="1.0",oauth_signature="XehTWcdO24zf11vgCQ6teWNznRUOjRthsBoPOuoh2I0AwFe9bGXpnNfu8W56l0vBRSgACwJ%2FNVDkr8kVEYkW5JSGU%2FaCa10kKF6%2B0KraQ0y8wZUDZPme5DnbuucJG4Jt85NG%2BKfbgPONHVgidhvEjkCCujMCNPRO3RT6%2FJcD20McocaTJ7LKC%2FM56ga%2Fv0x1jHTlPStAnmr3dPuWvk4xvmK0PewXJiijVrYuFFim4ERvfpYZdgVUnhrZMS0IQI5jvo8R5LFFAcREw17rA9ZYd25iP0kHp%2BmxceS%2BONG8jpcgDIoSKiny3IyzsoIyizEBShzor3uIp1pRKo%2FS%2BzeAbQ%3D%3D"'
