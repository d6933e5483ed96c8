Axiom: ABC
X --> X // warning: can never fire
homomorphism
maximum depth: 2
A < B --> PQ
A < P > C --> R
R --> S
// expect: ABC
// interpreted: ARQC
