// The derivation length is worked out before `Start`.
Lsystem: 1
Start: {n = 3;}
derivation length: n + 1 // warning: there is no variable `n`
Axiom: A
A --> FA

endlsystem
// expect: FA
