// `Q` is the step and `Z` the derivation length.
Lsystem: 1
derivation length: 2
Start: {SetDerivationLength(9);} // warning: changes only what
Axiom: B(Q,Z)A
A --> B(Q,Z,GetDerivationLength(0))A

endlsystem
// expect: B(0,2)B(1,2,9)B(2,2,9)A
