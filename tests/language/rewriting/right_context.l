Axiom: A[B]C A[BD]C A[B[E]D]C A[E][B]C A[B]
A > [B]C --> 1
A > [BD]C --> 2
A > C --> 3
// expect: 1[B]C 2[BD]C 2[B[E]D]C 3[E][B]C A[B]
