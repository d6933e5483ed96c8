Lsystem: 1
derivation length: 1
Axiom: A B\
A --> F\
B --> G\
endlsystem
// expect: F\ G\ \ 
