version: 1
id: shop
name: Shop
secrets: [token]
variables: {who: collection, tier: basic, email: "a+b@x.com (é)", ref: "{{$uuid}}"}
headers: {X-Who: "{{who}}", X-Tier: "{{tier}}"}
auth: {type: bearer, token: "{{token}}"}
environments:
  test:
    variables: {tier: gold}
  other: {}
