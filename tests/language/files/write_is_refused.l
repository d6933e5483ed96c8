Start: {f = fopen("log.txt", "w");} // error: --allow-write
Axiom: F
