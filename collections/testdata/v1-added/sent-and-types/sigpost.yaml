version: 1
id: added-sent-and-types
name: Sent values and types
