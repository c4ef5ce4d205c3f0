method: post
url: /refunds
form: {amount: 1.10, why: late}
