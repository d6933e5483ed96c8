// The homomorphism sees each instance's own variables.
Lsystem: 1
derivation length: 3
Axiom: ?(2)A$X?P(0,0)
X --> Y
Y --> ?(2)A$

endlsystem
Lsystem: 2
derivation length: 1
EndEach: {age = age + 1;}
Axiom: A

homomorphism
A --> F(age*age)
endlsystem
// expect: ?(2)A$?(2)A$?P(0,10)
