// A decomposition comes to a `%` before it cuts.
Lsystem: 1
derivation length: 1
Axiom: [A%B][C%D]

decomposition
A < % --> G

endlsystem
// expect: [AGB][C]
