Axiom: A
homomorphism: warnings
A --> FA // warning: maximum depth
// interpreted: FA
