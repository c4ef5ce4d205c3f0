routes:
  # Every method has this path. The answer is that of the starter's.
  POST /gateway.do:
    reply: '{"alipay_trade_precreate_response": {"code": "10000", "msg": "Success"}}'
