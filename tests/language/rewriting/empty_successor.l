Axiom: ABA
* < A > * : * --> *
// expect: B
