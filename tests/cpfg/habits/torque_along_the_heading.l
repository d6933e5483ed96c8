// A torque along the heading records nothing.
Lsystem: 1
derivation length: 1
Axiom: /(40)f@R(1,1,0)?U(0,0,0)
?U(x,y,z) --> U(floor(100*z+0.5))

endlsystem
// args: --view views/torque_along.v
// expect: /(40)f@R(1,1,0)U(-100)
