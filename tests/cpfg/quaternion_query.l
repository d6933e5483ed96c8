Axiom: +?Q(0,0,0,0) // warning: cpfg fills `?Q`
// expect: +?Q(0,0,0,0)
