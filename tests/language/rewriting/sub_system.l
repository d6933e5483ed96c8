Lsystem: 1
Start: {n=1;}
derivation length: 1
Axiom: A?(2,1)A?(3,1)A$A$A
A --> X(n)
endlsystem
Lsystem: 2
Start: {n=2;}
A --> Y(n)
endlsystem
Lsystem: 3
A --> Z
endlsystem
// expect: X(1)?(2,1)Y(2)?(3,1)Z$Y(2)$X(1)
