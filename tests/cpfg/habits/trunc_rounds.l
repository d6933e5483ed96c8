// `trunc` rounds, and a half goes up.
Lsystem: 1
derivation length: 1
Axiom: A(1.5)A(1.49)A(-1.5)A(-1.6)
A(x) --> B(trunc(x))

endlsystem
// expect: B(2)B(1)B(-1)B(-2)
