// Each `?(2)` has its own variables and blocks, and keeps them as it moves.
Lsystem: 1
derivation length: 4
Start: {ended = 0;}
Axiom: XY
X --> X[?(2)A$]
Y : Q == Z --> E(ended)

endlsystem
Lsystem: 2
derivation length: 1
Define: { array t[1] = {100}; external ended; }
Start: {age = 10*Q;}
EndEach: {age = age + 1; t[0] = t[0] + 1;}
End: {ended = ended + 1;}
Axiom: A
A --> B(age,t[0])A
endlsystem
// expect: X[?(2)A$][?(2)B(40,100)A$][?(2)B(30,100)B(31,101)A$][?(2)B(20,100)B(21,101)B(22,102)A$
// expect: ]E(3)
