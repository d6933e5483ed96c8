// `End` runs before the last queries are answered.
Lsystem: 1
derivation length: 1
Start: {d = 1;}
End: {d = 4;}
Axiom: AA?P(0,0)

homomorphism
A --> f(d)

endlsystem
// expect: AA?P(0,8)
