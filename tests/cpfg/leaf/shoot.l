// The view file and colours are found through `specifications`.
Lsystem: 1
derivation length: 1
Axiom: A
A --> F(func(RISE, 2)) F(curveGAL(1)) f(curveY(1, 0.5)) ~l
endlsystem
// says: garden.v
// triangles: 12
// bounds: -3 0 0 0 11.5 0
