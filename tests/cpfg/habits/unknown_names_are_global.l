// A name that the axiom reads first is a global.
Lsystem: 1
derivation length: 2
Axiom: C(k)AB // warning: there is no variable `k`
A : {k = k + 1;} * --> A
B --> C(k)B

endlsystem
// expect: C(0)AC(1)C(2)B
