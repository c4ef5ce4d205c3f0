name: AWS
schemes:
  aws-sigv4: [key_id, secret, region, service]
production: https://sts.amazonaws.com
caveat: >-
  AWS has no test host, so this collection starts in the simulation.
credentials:
  key_id:
    label: Access key id
    made_up: DEMOKEYID
  secret:
    label: Secret access key
    made_up: aws-demo-secret
  region:
    label: Region
    where: For the first request, us-east-1.
    made_up: us-east-1
  service:
    label: Service
    where: For the first request, sts.
    made_up: execute-api
    any: true # one key serves every service
