// `external` finds the nearest caller that has the name.
Lsystem: 1
derivation length: 1
Start: {g = 1;}
Axiom: ?(3)A$ ?(2)?(3)A$$

endlsystem
Lsystem: 2
derivation length: 1
Start: {g = 2;}
Axiom: A

endlsystem
Lsystem: 3
derivation length: 1
Define: { external g, lone; } // warning: no caller has such a `lone`
Axiom: A
A --> B(g, lone)
endlsystem
// expect: ?(3)B(1,0)$?(2)?(3)B(2,0)$$
