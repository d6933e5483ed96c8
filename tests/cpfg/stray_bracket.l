derivation length: 1
Axiom: FAFA
A --> ]
// bounds: 0 0 0 0 2 0
// warning: has no `[`
