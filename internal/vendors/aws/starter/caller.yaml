name: Who am I
description: It only reads, so it is a safe test of the credentials.
url: "{{base_url}}/?Action=GetCallerIdentity&Version=2011-06-15"
expect:
  - {status: 200}
