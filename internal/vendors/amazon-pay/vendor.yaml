name: Amazon Pay
schemes:
  amazon-pay: [key_id, region, private_key, key_password]
test: https://pay-api.amazon.com
production: https://pay-api.amazon.com
caveat: >-
  The host is the one for North America. The key decides whether money moves, so give
  the test environment only one whose id starts with SANDBOX.
credentials:
  key_id:
    label: Public key id
    made_up: SANDBOX-DEMOKEYID
  region:
    label: Region
    made_up: na
  private_key:
    label: Private key
  key_password:
    label: Its password
