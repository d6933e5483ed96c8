// The weaker of two near each other loses, and of two equals both; groups pass each other.
Lsystem: 1
derivation length: 1
#define AT(x,y,z,a,b) [@M(x,y,z)?E(a,b)]
Axiom: AT(0,0,0,3,0) AT(0,9,2,4,0) AT(7,0,0,1,0) AT(8,0,0,1,0) AT(14,0,0,1,5) AT(14,0,0,2,6)
?E(a,b) --> R(a)

endlsystem
// args: --environment _honda81.e
// expect: [@M(0,0,0)R(0)][@M(0,9,2)R(1)][@M(7,0,0)R(0)][@M(8,0,0)R(0)][@M(14,0,0)R(1)][@M(14,0,0
// expect: )R(1)]
