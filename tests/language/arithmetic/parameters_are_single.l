Axiom: A(0.1)
A(x) --> B(x==0.1,0.1==1/10)
// expect: B(0,1)
