// What a block reads into is global.
Lsystem: 1
derivation length: 1
Start: {file = fopen("_number.txt", "r"); fscanf(file, "%lf", &size);}
Axiom: A
A --> F(size)

endlsystem
// expect: F(2.5)
