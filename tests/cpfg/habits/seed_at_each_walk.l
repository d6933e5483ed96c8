// Each walk of the turtle starts the homomorphism's sequence anew.
Lsystem: 1
derivation length: 3
Axiom: A?P(0,0)
?P(x,y) --> Y(y)?P(0,0)
homomorphism
seed: 11
A --> F(ran(1))

endlsystem
// expect: AY(0.749653)Y(0.749653)Y(0.749653)?P(0,0.749653)
