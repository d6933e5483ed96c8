// One number is drawn for every module, with or without a rule.
seed: 5
Axiom: XXXXXXAAAAAA
A --> B : 1
A --> D : 1
// expect: XXXXXXBBDBBD
