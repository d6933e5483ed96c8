// A disc that has lost beats none that comes later in the string.
Lsystem: 1
derivation length: 1
#define AT(x,y,z,a,b) [@M(x,y,z)?E(a,b)]
Axiom: AT(0,0,0,1,9) AT(2,0,0,1,5) AT(4,0,0,1,2) AT(24,0,0,1,2) AT(22,0,0,1,5) AT(20,0,0,1,9)
?E(a,b) --> R(a)

endlsystem
// args: --environment _vigour.e
// expect: [@M(0,0,0)R(1)][@M(2,0,0)R(0)][@M(4,0,0)R(1)][@M(24,0,0)R(0)][@M(22,0,0)R(0)][@M(20,0,
// expect: 0)R(1)]
