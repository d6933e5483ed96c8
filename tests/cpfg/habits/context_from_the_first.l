// In a homomorphism the right context starts inside the predecessor.
Lsystem: 1
derivation length: 1
Axiom: ABC

homomorphism
AB > C --> X
AB > B --> Y

endlsystem
// expect: ABC
// interpreted: YC
