name: VNPay
schemes:
  vnpay: [terminal, secret]
test: https://sandbox.vnpayment.vn/paymentv2
production: https://pay.vnpay.vn
credentials:
  terminal:
    label: Terminal code
    where: The vnp_TmnCode that VNPay issued.
    made_up: DEMOTMN1
  secret:
    label: Hash secret
