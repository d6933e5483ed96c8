// args: -D SIZE=2+3 -D FANCY=1
#define SIZE 1
#ifdef FANCY
Axiom: F(SIZE)
#endif
// expect: F(5)
