#define SIZE(n) size ## n
#define JOIN(a,b,c) a##b##c
#define TWO 2
#define size2 5
#define sizeTWO 6
#define SAY(x) printf(#x);
Start: {SAY(said   "so")}
Axiom: F(SIZE(2)) F(SIZE(TWO)) F(JOIN(1,,0)) G JOIN(,+,F) #(TWO)
// says: said "so"
// expect: F(5) F(6) F(10) G+F #(2)
