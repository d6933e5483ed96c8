// `@`, `D`, `i` and `@`, `O` are separate modules that the turtle reads together.
Axiom: @Di(2)f@O(1)
// bounds: -1 1 -1 1 3 1
