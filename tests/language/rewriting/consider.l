consider: AB
Axiom: C[A]+B
A > B --> X
// expect: C[X]+B
