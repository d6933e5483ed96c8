derivation length: 3
Axiom: A(1)
A(x) --> F(sqrt(x))A(x-1) // error: not a finite number
// says: in step 3
// says: with x = -1
