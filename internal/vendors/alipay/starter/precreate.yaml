name: Create QR code
description: Creates an order for a buyer to scan. No money moves until then.
method: POST
url: "{{base_url}}/gateway.do?method=alipay.trade.precreate"
form:
  biz_content: "{\"out_trade_no\":\"{{$randomHex}}\",\"subject\":\"Test\",\"total_amount\":\"0.01\"}"
expect:
  - {status: 200}
