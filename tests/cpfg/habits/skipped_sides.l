// Only an operation lets the other side be skipped; a plain variable does not.
Lsystem: 1
derivation length: 1
Axiom: A(0)B(0)C(1)D(1)E(0)
A(n) : {y = n > 0 && ran(1);} * --> X(ran(1))
B(n) : {y = n && ran(1);} * --> X(ran(1))
C(n) --> X(n > 0 ? 2*n : ran(1), ran(1))
D(n) --> X(n > 0 ? 2 : ran(1), ran(1))
E(n) --> X(n > 0 ? ran(1) : 7, ran(1))

endlsystem
// expect: X(0.170828)X(0.0963717)X(2,0.870465)X(2,0.785799)X(7,0.692194)
