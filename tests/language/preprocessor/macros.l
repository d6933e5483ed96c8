#include "_shared.l"
#define TWICE(x) x x
#define SEG(l,w) !(w) \\
    F(l)
#define A A+
#if defined(SHARED) && SHARED / 2 == 1 && !UNKNOWN
#define TURN +
#elif 1
#define TURN -
#else
#error unreachable
#endif
Axiom: TWICE(SEG(SHARED,(1+1))) TURN A /* SHARED */ SEG // SHARED
#undef A
    A#(2)
// expect: !(2)\F(3) !(2)\F(3) + A+ SEG A#(2)
