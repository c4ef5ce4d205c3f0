# Change this to match the vendor's description. The composer follows each save.
# "sigpost schemes show NAME" prints a built-in scheme to borrow from.
name: new
about: An HMAC-SHA256 of the method, the path, the time and the body.
tolerance: 5m

# What the user gives. A secret is kept out of the collection's files.
variables:
  key_id: {about: The key's id}
  secret: {secret: true, about: The signing key}

# "canonical" is the text that is signed, and "signature" is what is sent.
steps:
  - name: timestamp
    value: now | unix
  - name: canonical
    join: "\n"
    parts:
      - method: method
      - path: target
      - timestamp: timestamp
      - body: body
  - name: signature
    value: canonical | hmac_sha256(secret) | hex

headers:
  - {name: X-Key-Id, value: "{key_id}"}
  - {name: X-Timestamp, value: "{timestamp}"}
  - {name: X-Signature, value: "{signature}"}
