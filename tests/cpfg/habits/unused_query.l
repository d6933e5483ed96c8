// A query in a rule that never fires still has each step interpreted.
Lsystem: 1
derivation length: 2
Axiom: A
A --> B(ran(1))A
W > ?H(x,y) --> W // warning: can never fire
homomorphism
A --> F(ran(1))

endlsystem
// expect: B(0.749902)B(0.870465)A
