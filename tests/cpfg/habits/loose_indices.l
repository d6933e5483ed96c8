// Each index is clamped, and fractions add up.
Lsystem: 1
derivation length: 1
Define: { array t[2][4] = {10, 11, 12, 13, 20, 21, 22, 23}; }
Axiom: A(0,9)A(5,1)A(-2,-2)A(0.5,0)A(0.3,0.9)
A(i,j) --> B(t[i][j]) // warning: an index is outside `t`, which has only 0 to 3
// warning: an index is outside `t`, which has only 0 to 1

endlsystem
// expect: B(13)B(21)B(10)B(12)B(12)
