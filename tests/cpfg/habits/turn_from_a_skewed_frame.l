// A skewed frame's heading is taken for a unit, whatever its length.
Lsystem: 1
derivation length: 1
Axiom: &(50)@R(0,-1,0)&(20)F@R(0,-1,0)?U(0,0,0) // warning: axes askew
?U(x,y,z) --> U(floor(100*y),floor(100*z))

endlsystem
// expect: &(50)@R(0,-1,0)&(20)F@R(0,-1,0)U(-51,-51)
