name: rfc9421
title: HTTP Message Signatures
vendor: Standards
about: RFC 9421, with one signature in a message. The sender lists the components that it covers.
checked: published
checked_against: The examples in appendix B of the RFC
nonce: alnum(24)
header_join: ", "

variables:
  key_id: {about: The keyid that the receiver knows the key by}
  private_key: {key: private, optional: true, about: "The key that signs: RSA, EC or Ed25519"}
  public_key: {key: public, optional: true, about: The key that verifies}
  secret: {secret: true, optional: true, about: "For hmac-sha256: the shared key, in Base64"}

options:
  alg:
    about: by-key takes hmac-sha256 if there is only a secret, and RSA-PSS for an RSA key
    values: [by-key, rsa-pss-sha512, rsa-v1_5-sha256, ecdsa-p256-sha256, ecdsa-p384-sha384, ed25519, hmac-sha256]
  components: {about: 'What to sign, such as "@method" "@path" "date"; by default the method, address and body'}
  must_cover: {about: "What a sender must have signed, such as @method @path content-digest"}
  label: {about: The signature's name in both headers, default: sig1}
  send_nonce: {about: Whether to add a nonce, values: ["no", "yes"]}
  tag: {about: "The application's tag, if it asks for one"}
  digest:
    about: The hash in Content-Digest
    values: [sha-512, sha-256]
    accept_any: true

steps:
  - name: algorithm
    about: The option and the key choose it. The message never does.
    cases:
      - {when: not alg | is('by-key'), value: alg}
      - {when: secret and not private_key and not public_key, text: hmac-sha256}
      - {when: private_key | key_type | is('Ed25519'), text: ed25519}
      - {when: private_key | key_type | is('EC P-256'), text: ecdsa-p256-sha256}
      - {when: private_key | key_type | is('EC P-384'), text: ecdsa-p384-sha384}
      - text: rsa-pss-sha512
  - name: signature_label
    title: label
    about: The sender names the signature.
    value: label
    as_sent: true
  - name: covered
    about: The sender chooses what to sign, and in which order.
    operation: the option components, or the method, the address and the body's digest
    value: >-
      components or '"@method" "@authority" "@path" "@query"{body and ' "content-digest"'}'
    as_sent: true
    must_list: "{must_cover}"
  - name: parameters
    about: This text is sent in Signature-Input, and is the last line that is signed.
    operation: the list in brackets, then the parameters
    prefix: "({covered});"
    join: ";"
    fields:
      - created={now | unix}
      - {text: 'keyid="{key_id}"', optional: true}
      - {text: 'nonce="{nonce}"', when: send_nonce | is('yes'), optional: true}
      - {default: 'tag="{tag}"', when: tag}
      - {text: 'alg="{algorithm}"', when: "''", optional: true}
      - {text: "expires={now | deadline | unix}", when: "''", optional: true}
  - name: lines
    about: A line for each component, with its name in quotes.
    for_each: covered
    split: " "
    join: "\n"
    end: "\n"
    cases:
      - {when: item | is('"@method"'), text: "{item}: {method}"}
      - {when: item | is('"@authority"'), text: "{item}: {host | lower | trim_suffix(if(protocol | is('http'), ':80', ':443'))}"}
      - {when: item | is('"@scheme"'), text: "{item}: {protocol}"}
      - {when: item | is('"@target-uri"'), text: "{item}: {url}"}
      - {when: item | is('"@request-target"'), text: "{item}: {target}"}
      - {when: item | is('"@path"'), text: "{item}: {path}"}
      - {when: item | is('"@query"'), text: "{item}: ?{query}"}
      - when: item | starts_with('"@query-param";name="')
        text: >-
          {item}: {query | replace('+', ' ') | param(item | split('"', 3) | url_decode) | form_encode | replace('+', '%20')}
      - when: header_names(item | replace('"', '')) | is(item | replace('"', ''))
        text: >-
          {item}: {header(item | replace('"', ''))}
      - error: "{item} is listed to be signed, and the request has no such header or sigpost knows no such component"
  - name: canonical
    about: The signature base. There is no line feed after its last line.
    parts:
      - components: lines
      - {label: parameters, text: '"@signature-params": {parameters}'}
  - name: signature
    about: An ECDSA signature is r and s, not DER. Ed25519 signs the text itself.
    cases:
      - {when: algorithm | is('hmac-sha256'), value: "canonical | hmac_sha256(secret | from_base64)"}
      - {when: algorithm | is('ed25519'), value: canonical | ed25519(private_key)}
      - {when: algorithm | is('ecdsa-p256-sha256'), value: canonical | ecdsa_rs_sha256(private_key)}
      - {when: algorithm | is('ecdsa-p384-sha384'), value: canonical | ecdsa_rs_sha384(private_key)}
      - {when: algorithm | is('rsa-v1_5-sha256'), value: canonical | rsa_sha256(private_key)}
      - value: canonical | rsa_pss_sha512(private_key, 64)
    then: base64

headers:
  - {name: Date, default: "{now | http_date}", when: covered | contains('"date"')}
  - name: Content-Digest
    when: covered | contains('"content-digest"')
    optional: true
    join: ", "
    fields:
      - {text: "sha-512=:{body | sha512 | base64}:", when: digest | is('sha-512')}
      - {text: "sha-256=:{body | sha256 | base64}:", when: digest | is('sha-256')}
  - {name: Signature-Input, value: "{signature_label}={parameters}"}
  - {name: Signature, value: "{signature_label}=:{signature}:"}

rules:
  - when: alg | is('hmac-sha256') and not secret
    needs: secret
    error: hmac-sha256 signs with a shared key

tests:
  - name: B.2.6 Ed25519
    variables: {private_key: sample ed25519, key_id: test-key-ed25519}
    options:
      alg: ed25519
      label: sig-b26
      components: '"date" "@method" "@path" "@authority" "content-type" "content-length"'
    time: 2021-04-20T02:07:53Z
    request:
      method: POST
      url: https://example.com/foo?param=Value&Pet=dog
      headers:
        Host: example.com
        Date: "Tue, 20 Apr 2021 02:07:55 GMT"
        Content-Type: application/json
        Content-Digest: "sha-512=:WZDPaVn/7XgHaAy8pmojAkGWoRx2UFChF41A2svX+TaPm+AbwAgBWnrIiYllu7BNNyealdVLvRwEmTHWXvJwew==:"
        Content-Length: "18"
      body: '{"hello": "world"}'
    want:
      canonical: "\"date\": Tue, 20 Apr 2021 02:07:55 GMT\n\"@method\": POST\n\"@path\": /foo\n\"@authority\": example.com\n\"content-type\": application/json\n\"content-length\": 18\n\"@signature-params\": (\"date\" \"@method\" \"@path\" \"@authority\" \"content-type\" \"content-length\");created=1618884473;keyid=\"test-key-ed25519\""
      headers:
        Signature-Input: 'sig-b26=("date" "@method" "@path" "@authority" "content-type" "content-length");created=1618884473;keyid="test-key-ed25519"'
        Signature: "sig-b26=:wqcAqbmYJ2ji2glfAMaRy4gruYYnx2nEFN2HN6jrnDnQCK1u02Gb04v9EDgwUPiu4A0w6vuQv5lIp5WPpBKRCw==:"
