name: HTTP Signatures
schemes:
  cavage: [key_id, private_key, key_password]
caveat: This is a standard and not a vendor, so you will be asked for the host.
credentials:
  key_id:
    label: Key id
  private_key:
    label: Private key
  key_password:
    label: Its password
