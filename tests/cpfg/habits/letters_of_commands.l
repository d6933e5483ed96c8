// The turtle keeps a command's letters from the homomorphism.
Lsystem: 1
derivation length: 1
Axiom: @D(2)F D(1) K ?P(0,0)

homomorphism
maximum depth: 2
D(x) --> F(10)
P(x,y) --> F
K --> @D(3)F

endlsystem
// expect: @D(2)FD(1)K?P(0,25)
