url: /binary
body: !!binary /wAB
