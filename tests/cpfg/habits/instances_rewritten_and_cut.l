// A rule's first `?(n)` carries the instance on, and a cut runs its `End`.
Lsystem: 1
derivation length: 3
Start: {ended = 0;}
Axiom: ?(2,1)A$ [K?(2.5)A$] Y
?(n,s) --> ?(n,s*2)
K --> %
Y --> E(ended)Y

endlsystem
Lsystem: 2
derivation length: 1
Define: { external ended; }
StartEach: {age = age + 1;}
End: {ended = ended + 1;}
Axiom: A
A --> B(age)A
endlsystem
// expect: ?(2,8)B(1)B(2)B(3)A$[]E(0)E(1)E(2)Y
