id: "{{digits_10}}"
fields: {reference: params.UUID}

routes:
  # Every method has this path. The answer is that of the starter's.
  POST /api/1: &call
    does: pay
    reply: '{"version": "1.1", "result": {"method": "Balance", "uuid": "{{reference}}", "data": []}}'
  POST /1: *call
