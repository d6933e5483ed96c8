Axiom: AAAA
A --> B : 1 // warning: weight is ignored
A --> D : 9 // warning: weight is ignored
// expect: BBBB
