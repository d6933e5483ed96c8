// The turtle heeds a `%` of the string, but none that the homomorphism makes.
Lsystem: 1
derivation length: 0
Axiom: A?P(0,0)[%A?P(0,0)]

homomorphism
A --> F%F

endlsystem
// args: --view views/cuts.v
// expect: A?P(0,2)[%A?P(0,0)]
