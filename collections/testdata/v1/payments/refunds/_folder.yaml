order: 20
signing: other
