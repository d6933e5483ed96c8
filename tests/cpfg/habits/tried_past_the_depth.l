// At the maximum depth a rule's first block and condition still run.
Lsystem: 1
derivation length: 1
Start: {tried = 0; applied = 0;}
Axiom: AC
A --> B
C --> D(tried, applied, ran(1))
decomposition
maximum depth: 2
B : {tried = tried + 1;} ran(1) < 2 {applied = applied + 1;} --> FB

endlsystem
// expect: FFBD(3,2,0.870465)
