// A homomorphism of depth 0 rewrites nothing.
Lsystem: 1
derivation length: 1
Axiom: A

homomorphism
maximum depth: 0
A --> F

endlsystem
// expect: A
// interpreted: A
