// The smaller disc loses, even to one that loses itself.
Lsystem: 1
derivation length: 1
#define AT(x,y,z,a,b) [@M(x,y,z)?E(a,b)]
Axiom: AT(0,0,0,3,0) AT(5,0,0,2,0) AT(8,0,0,1,0) AT(8,0,0,0.5,1)
?E(a,b) --> R(a)

endlsystem
// args: --environment _ecosystem.e
// expect: [@M(0,0,0)R(1)][@M(5,0,0)R(0)][@M(8,0,0)R(0)][@M(8,0,0)R(1)]
