consider: AB
Axiom: A[B]B
A < B --> C
// expect: A[C]C
