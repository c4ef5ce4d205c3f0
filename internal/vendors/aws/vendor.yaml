name: AWS
schemes:
  aws-sigv4: [key_id, secret, region, service]
credentials:
  key_id:
    made_up: DEMOKEYID
  secret:
    made_up: aws-demo-secret
  region:
    made_up: us-east-1
  service:
    made_up: execute-api
