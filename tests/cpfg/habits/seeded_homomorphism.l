// First conditions draw from the main sequence, and all after them from its own.
Lsystem: 1
derivation length: 1
Axiom: AA

homomorphism
seed: 11
maximum depth: 2
A : {a = ran(1);} * --> B(a, ran(1))
B(a,b) : {c = ran(1);} * --> C(a,b,c)

endlsystem
// expect: AA
// interpreted: C(0.0963717,0.447348,0.161443)C(0.870465,0.141543,0.207112)
