name: Mastercard
schemes:
  mastercard-oauth1: [consumer_key, private_key, key_password]
  mastercard-jwe: [consumer_key, private_key, key_password, server_cert]
test: https://sandbox.api.mastercard.com
production: https://api.mastercard.com
caveat: >-
  The request is for the BIN Lookup API. Replace it with one of an API that your
  project includes.
credentials:
  consumer_key:
    label: Consumer key
    made_up: demo-consumer-key!0123456789abcdef
  private_key:
    label: Private key
  key_password:
    label: Its password
  server_cert:
    label: Encryption certificate
