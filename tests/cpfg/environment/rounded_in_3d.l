// The environment sees a position only as the `.e` file writes it.
Lsystem: 1
derivation length: 1
#define AT(x,y,z,a,b) [@M(x,y,z)?E(a,b)]
Axiom: AT(0,0,0,1,0) AT(0,2,0,2,0) AT(9.6,0,0,1,0) AT(10.4,0,0,2,0)
?E(a,b) --> R(a)

endlsystem
// args: --environment _rounded.e
// expect: [@M(0,0,0)R(1)][@M(0,2,0)R(1)][@M(9.6,0,0)R(0)][@M(10.4,0,0)R(1)]
