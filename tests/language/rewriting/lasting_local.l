Axiom: A(5)A(0)
A(x) : {if (x>2) {y=x;}} 1 --> B(y)
// expect: B(5)B(5)
