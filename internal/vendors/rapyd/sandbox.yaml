shared_paths: [/v1/payments]
