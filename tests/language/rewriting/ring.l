ring lsystem
Axiom: BCA
A < B --> L
A > B --> R
// expect: LCR
