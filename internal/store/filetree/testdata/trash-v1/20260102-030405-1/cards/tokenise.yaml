name: Tokenise
