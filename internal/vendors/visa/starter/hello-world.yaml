name: Hello world
description: Visa's connection test. The signed path is helloworld, without /vdp/, and the scheme adds apikey to the query.
order: 10
url: "{{base_url}}/vdp/helloworld"
expect:
  - {status: 200}
  - {json: $.message, equals: helloworld}
