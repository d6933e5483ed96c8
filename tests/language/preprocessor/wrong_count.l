#define SEG(x) F(x)
Axiom: F
A --> SEG(1,2) // error: takes 1 arguments, but is given 2
