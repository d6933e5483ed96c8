// A torque records the frame, even on a move that draws nothing.
Lsystem: 1
derivation length: 1
Axiom: f@Tp?U(0,0,0)
?U(x,y,z) --> U(floor(100*x),floor(100*y),floor(100*z))

endlsystem
// args: --view views/torque.v
// expect: f@TpU(-20,38,-91)
