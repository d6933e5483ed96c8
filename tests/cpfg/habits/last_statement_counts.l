// Of two statements of one kind, the last counts.
Lsystem: 1
derivation length: 1
Start: {a = 1;} // warning: takes this one's place
Start: {b = 2;}
consider: AB // warning: takes this one's place
ignore: B
Axiom: ABD ACD
A < D --> X(a,b)

endlsystem
// expect: ABX(0,2)ACD
