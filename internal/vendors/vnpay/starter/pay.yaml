name: Payment page
description: Asks for the payment page of an order. Set vnp_CreateDate to the time in Vietnam.
url: "{{base_url}}/vpcpay.html"
query:
  vnp_Version: "2.1.0"
  vnp_Command: pay
  vnp_TmnCode: "{{terminal}}"
  vnp_Amount: "1000000"
  vnp_CurrCode: VND
  vnp_TxnRef: "{{$randomHex}}"
  vnp_OrderInfo: Test
  vnp_OrderType: other
  vnp_Locale: vn
  vnp_ReturnUrl: https://example.com/paid
  vnp_IpAddr: "192.0.2.1"
  vnp_CreateDate: "20300102100405"
expect:
  - {status: [200, 302]}
