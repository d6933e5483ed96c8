// The sequence of POSIX erand48 after srand48(0), through each distribution.
Axiom: A
A --> B(ran(1),ran(1))C(srand(0),nran(0,1),nran(0,1))D(srand(0),bran(2,3),srand(0),biran(10,0.5))
// expect: B(0.170828,0.749902) C(0,0.52779,-0.695207) D(0,0.191597,0,3)
