// Any words will do for a label, and of two equal ones the first counts.
Lsystem: 1
derivation length: 1
Axiom: ?(2)A$

endlsystem
Lsystem: 2
derivation length: 1
Axiom: A
A --> F
endlsystem
Lsystem: 2 // warning: two L-systems have the label 2
derivation length: 1
Axiom: A
A --> G
endlsystem
Lsystem: spare leaf
derivation length: 1
Axiom: A
A --> f
endlsystem
// expect: ?(2)F$
