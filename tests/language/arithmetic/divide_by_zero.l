Axiom: A(0)
A(x) --> F(3/x) // warning: divides by zero
// expect: F(3)
