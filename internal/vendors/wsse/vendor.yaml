name: WS-Security
schemes:
  wsse-usernametoken: [username, secret]
credentials:
  username:
    label: Username
  secret:
    label: Password
