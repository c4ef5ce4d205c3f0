name: visa-xpay
title: Visa X-Pay token
vendor: Visa
about: An HMAC-SHA256 of time, resource path, query and body, sent as x-pay-token.
checked: sdk
checked_against: Visa's own client in visa/mcp
tolerance: 8m

variables:
  api_key: {about: The project's API key; it travels in the query}
  secret: {secret: true, about: The project's shared secret}

options:
  resource_path: {about: "Sign this path instead of the one worked out from the URL"}

steps:
  - name: timestamp
    about: Read the clock once, in seconds. The same digits start the message and go into the token.
    value: now | unix
  # That /vtis keeps its first segment is not confirmed by Visa.
  - name: resource
    about: >-
      The path with no leading slash and without its first segment, so /vdp/helloworld is helloworld.
      The token products, /vts and /vtis, keep that segment.
    operation: drop the first segment, except under /vts and /vtis; or take the option resource_path
    value: resource_path or if(path | starts_with('/vts/', '/vtis/'), path, path | drop_segments(1)) | trim_prefix('/')
  - name: canonical
    about: Four values with nothing between them, not even the question mark. The query is sorted by name.
    parts:
      - timestamp: timestamp
      - path: resource
      - query: query | sort_params
      - body: body
  - name: signature
    about: The key is the shared secret's own bytes.
    value: canonical | hmac_sha256(secret) | hex

sort_query: true
query:
  - {name: apiKey, also: apikey, value: "{api_key}", when: "path | starts_with('/vts/')"}
  - {name: apikey, also: apiKey, value: "{api_key}", when: "not path | starts_with('/vts/')"}

headers:
  - name: Accept
    default: "{if(header('Content-Type') | lower | contains('xml'), 'text/xml', 'application/json')}"
  - {name: x-pay-token, value: "xv2:{timestamp}:{signature}"}

rules:
  - when: path | ends_with('/')
    warn: The path ends in a slash, which is signed too; Visa's resource paths have none.

errors:
  - code: "9159"
    meaning: The token does not match. Check the secret, the resource path, the order of the query and the clock.
  - code: "9201"
    meaning: The API key belongs to another environment, or is of the wrong type.

tests:
  - name: Hello World, derived from Visa's description
    variables: {api_key: "DEMOAPIKEY123", secret: "demo#shared/secret+1"}
    time: 2016-02-17T13:46:23Z
    request:
      method: GET
      url: https://sandbox.api.visa.com/vdp/helloworld?apikey=DEMOAPIKEY123
    want:
      headers:
        x-pay-token: 'xv2:1455716783:62fe8addae04ec8aee4a745e2c39f876eac0a2a1e41cb520d1fe31575332344c'
