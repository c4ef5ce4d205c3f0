# Not a request.
