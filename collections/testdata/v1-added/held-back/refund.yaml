name: Refund
method: POST
url: https://pay.example/refunds
held_back: Its signing script could not be converted.
original_script: |
  sign(request);
