// Random starting values are drawn twice, and extra ones are left out.
Lsystem: 1
derivation length: 1
Define: { array r[2] = {ran(1), 4, 9}; } // warning: holds 2 numbers
Start: {s = ran(1);}
Axiom: A(r[0], r[1], s)

endlsystem
// expect: A(0.749902,4,0.0963717)
