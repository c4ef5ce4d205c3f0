name: vnpay
title: VNPay
vendor: VNPay
about: An HMAC-SHA512 of the sorted query, for payment URLs and for what VNPay sends back.
checked: sdk
checked_against: vnpay 2.5.0 for Node, a community library and not the vendor's

variables:
  secret: {secret: true, about: The hash secret}

steps:
  - name: canonical
    about: The vnp_ parameters that have a value, sorted, and encoded as a form, so that a space is a plus sign.
    value: query | only_params('vnp_*') | without_params('vnp_SecureHashType') | without_empty_params
    then: sort_params | form_encode_params
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha512(secret) | hex

query:
  - {name: vnp_SecureHash, value: "{signature}"}

tests:
  - name: payment URL
    variables: {secret: demo-secret}
    time: 2024-01-02T03:04:05Z
    request:
      method: GET
      url: https://sandbox.vnpayment.vn/paymentv2/vpcpay.html?vnp_Amount=1000000&vnp_Command=pay&vnp_CreateDate=20240102100405&vnp_CurrCode=VND&vnp_IpAddr=192.0.2.1&vnp_Locale=vn&vnp_OrderInfo=Thanh+to%C3%A1n+1&vnp_OrderType=other&vnp_ReturnUrl=https%3A%2F%2Fshop.example%2Fhook&vnp_TmnCode=DEMOTMN1&vnp_TxnRef=1&vnp_Version=2.1.0
    want:
      canonical: "vnp_Amount=1000000&vnp_Command=pay&vnp_CreateDate=20240102100405&vnp_CurrCode=VND&vnp_IpAddr=192.0.2.1&vnp_Locale=vn&vnp_OrderInfo=Thanh+to%C3%A1n+1&vnp_OrderType=other&vnp_ReturnUrl=https%3A%2F%2Fshop.example%2Fhook&vnp_TmnCode=DEMOTMN1&vnp_TxnRef=1&vnp_Version=2.1.0"
      url: "https://sandbox.vnpayment.vn/paymentv2/vpcpay.html?vnp_Amount=1000000&vnp_Command=pay&vnp_CreateDate=20240102100405&vnp_CurrCode=VND&vnp_IpAddr=192.0.2.1&vnp_Locale=vn&vnp_OrderInfo=Thanh+to%C3%A1n+1&vnp_OrderType=other&vnp_ReturnUrl=https%3A%2F%2Fshop.example%2Fhook&vnp_TmnCode=DEMOTMN1&vnp_TxnRef=1&vnp_Version=2.1.0&vnp_SecureHash=0df793bb2386864c91815f622097f3c18a0fbce697c5ff239bd925fb5822d06100acb8dede878e66ed02cbecde31e41ba576f95f21f6662ab45f4e50c6fc7bf8"
