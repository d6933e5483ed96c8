// With no other query, `s` is an ordinary module.
Lsystem: 1
derivation length: 1
Axiom: Fs(7,7,7)

endlsystem
// expect: Fs(7,7,7)
