ring lsystem
ignore: AB
Axiom: AAB
B < A > B --> X
// expect: AAB
