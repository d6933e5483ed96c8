// cpfg passes over the backslash that a doubled one leaves.
Lsystem: 1
derivation length: 1
#define TWICE(x) \\
	(2*(x))
Axiom: A(1)
A(x) : {y = TWICE(x);} TWICE(y) > 3 --> \(TWICE(y))

endlsystem
// expect: \(4)
