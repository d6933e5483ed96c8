derivation length: 0
Axiom: F%(1)
// bounds: 0 0 0 0 1 0
// warning: does not move a substring
