// Beside a query, `s` gives the position before each step, but not after the last.
Lsystem: 1
derivation length: 1
Axiom: As(7,7,7)?H(0,0)B
B --> s(7,7)
homomorphism
A --> F(2)

endlsystem
// expect: As(0,2,0)?H(0,1)s(7,7)
