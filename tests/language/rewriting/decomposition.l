derivation length: 2
Axiom: A(0)
A(t) --> A(t+1.5)
decomposition
maximum depth: 3
A(t) : t>=1 --> M(t)A(t-1)
M(t) --> F(t)
// expect: F(1.5)F(2)F(1)A(0)
