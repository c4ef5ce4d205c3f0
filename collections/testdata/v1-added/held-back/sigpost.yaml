version: 1
id: added-held-back
name: Held back
