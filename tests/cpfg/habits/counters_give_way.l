// A block above the derivation length makes `Q` an ordinary variable.
Lsystem: 1
Start: {Q = 40;}
derivation length: 2
Axiom: A
A --> B(Q,Z)A

endlsystem
// expect: B(40,2)B(40,2)A
