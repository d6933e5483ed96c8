// cpfg interprets once to frame the view, so the second number is the one that shows.
Axiom: A
homomorphism
A --> B(ran(1))
// interpreted: B(0.749902)
