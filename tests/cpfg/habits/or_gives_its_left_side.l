// An operation of 1 or more in size is itself the result of `||`.
Lsystem: 1
derivation length: 1
Axiom: A(3)
A(x) --> B(x*2 || 0, -x || 0, x/4 || 0, x || 0)

endlsystem
// expect: B(6,-3,1,1)
