name: Trustly
schemes:
  trustly: [username, password, private_key, key_password]
test: https://test.trustly.com/api
production: https://api.trustly.com
credentials:
  username:
    label: Username
    where: Your API user, which each body names.
    made_up: demo-user
  password:
    label: Password
    secret: true
    where: That user's password.
  private_key:
    label: Private key
  key_password:
    label: Its password
