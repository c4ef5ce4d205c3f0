name: Refund
