Axiom: F?E(1)F?E(2) // warning: `?E` keeps its values, since it has no environment
// bounds: 0 0 0 0 2 0
// says: --environment
