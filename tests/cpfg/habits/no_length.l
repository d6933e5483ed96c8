// With no derivation length there is no step.
Lsystem: 1
Axiom: A
A --> F
// warning: there is no `derivation length`

endlsystem
// expect: A
