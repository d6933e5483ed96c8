// A first outcome that is an operation leaves its condition for the next operator.
Lsystem: 1
derivation length: 1
Axiom: A(3,0)
A(x,z) --> B((x > 1 ? x*2 : 5) + 100)
	B(100 + (x > 1 ? x*2 : 5)) // warning: lsc gives cpfg's value
	B(x < 1 ? 7 : x > 2 ? x*2 : 5) // warning: lsc gives cpfg's value
	B(z ? x*z : 5) // warning: lsc gives cpfg's value
	B(100 + (z || (x*2 || z))) // warning: lsc gives cpfg's value

endlsystem
// expect: B(106)B(7)B(6)B(0)B(6)
