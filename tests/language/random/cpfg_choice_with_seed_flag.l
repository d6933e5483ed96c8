// args: --seed 11
seed: 5
Axiom: AAAAAA
A --> B : 1
A --> D : 1
// expect: DBBDBD
