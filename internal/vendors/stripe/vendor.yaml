name: Stripe
schemes:
  stripe-webhook: [secret]
credentials:
  secret:
    made_up: whsec_demo
