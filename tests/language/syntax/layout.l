  LSYSTEM: 1
  Derivation  Length : 2
  Start: {
n = 1;
}
  AXIOM: A
    /* an indented comment */
      B

  A : n > 0
     --> C
  homomorphism
     // another
     C --> F
     B --> G
  EndLsystem
// interpreted: FG
