// The printed string has even those letters rewritten.
Lsystem: 1
derivation length: 1
Axiom: @D(2)F

homomorphism
D(x) --> O(x)

endlsystem
// expect: @D(2)F
// interpreted: @O(2)F
