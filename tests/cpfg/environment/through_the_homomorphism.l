// A query of the homomorphism competes, and the last string is not answered.
Lsystem: 1
derivation length: 2
Axiom: ?E(1)S?E(1)K
?E(a) --> R(a)?E(1)
homomorphism
S --> f(10)
K --> ?E(2)

endlsystem
// args: --environment _honda81.e
// expect: R(0)R(0)?E(1)SR(0)R(0)?E(1)K
