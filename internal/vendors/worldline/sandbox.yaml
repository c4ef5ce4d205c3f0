routes:
  GET /v2/*/services/testconnection:
    reply: '{"result": "OK"}'
