id: "{{digits_6}}"
fields: {amount: DS_MERCHANT_AMOUNT, currency: DS_MERCHANT_CURRENCY, reference: DS_MERCHANT_ORDER}

routes:
  POST /sis/rest/trataPeticionREST:
    does: pay
    reply: |
      {"Ds_Order": "{{reference}}", "Ds_Amount": "{{amount}}", "Ds_Currency": "{{currency}}",
       "Ds_Response": "0000", "Ds_AuthorisationCode": "{{id}}"}
