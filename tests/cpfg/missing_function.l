Axiom: F(func(3, 0.5)) // warning: no function 3
// expect: F(0)
