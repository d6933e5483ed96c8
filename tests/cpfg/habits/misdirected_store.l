// An index that starts with a function of a variable sets that variable.
Lsystem: 1
derivation length: 1
Define: { array t[2] = {5, 6}; }
Axiom: A(1)
A(x) : {t[floor(x)] = 9;} * --> B(x, t[1]) // warning: sets not the element

endlsystem
// expect: B(9,6)
