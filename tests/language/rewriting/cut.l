derivation length: 2
Axiom: F[FK[F]F]FKF
K --> %
// expect: F[F]F
