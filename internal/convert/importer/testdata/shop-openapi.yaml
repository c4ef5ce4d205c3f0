openapi: 3.1.0
info: {title: Shop}
servers:
  - {url: "https://shop.test/{version}", description: Production, variables: {version: {default: v1}}}
  - {url: "https://try.shop.test/v1", description: Sandbox}
security: [{key: []}]
paths:
  /orders/{order-id}:
    parameters: [{$ref: "#/components/parameters/Id"}, {$ref: "#/components/parameters/Loop"}]
    put:
      summary: Change an order
      tags: [Orders]
      parameters:
        - {name: expand, in: query, schema: {type: array, default: [a, b]}}
        - {name: Request-Id, in: header, required: true}
      requestBody:
        content:
          application/xml: {}
          application/json: {schema: {$ref: "#/components/schemas/Order"}}
  /tokens:
    post:
      security: []
      requestBody:
        content:
          application/x-www-form-urlencoded: {example: {card: {last4: "0042"}}}
components:
  securitySchemes:
    key: {type: apiKey, in: header, name: X-API-Key}
  parameters:
    Id: {name: order-id, in: path, required: true, example: a/1}
    Loop: {$ref: "#/components/parameters/Loop"}
  schemas:
    Order:
      allOf:
        - properties:
            id: {type: string, readOnly: true}
            amount: {type: number, example: 10.00}
        - properties:
            note: {example: "{{x}}"}
            parts: {type: array, items: {$ref: "#/components/schemas/Order"}}
