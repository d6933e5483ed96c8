Axiom: AA(1)A(1,2)
A --> B
A(x) --> C(x)
A(x,y) --> D(y,x)
// expect: B C(1) D(2,1)
