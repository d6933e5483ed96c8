derivation length: 2
Axiom: stem(1)stABB
stem(n) --> F(n)stem(n+1)
AB --> BA
// expect: F(1)F(2)stem(3) st BBA
