// `external` shares an array too.
Lsystem: 1
derivation length: 1
Define: { array t[2] = {1, 2}; }
Axiom: ?(2)AA$B
B --> C(t[1])

endlsystem
Lsystem: 2
derivation length: 1
Define: { external t[2]; }
Axiom: A
A : {t[1] = 3*t[1];} * --> A
endlsystem
// expect: ?(2)AA$C(18)
