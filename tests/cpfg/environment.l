Axiom: F?E(1)F?E(2)
// bounds: 0 0 0 0 2 0
// warning: ?E
