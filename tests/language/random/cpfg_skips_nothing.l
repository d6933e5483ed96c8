Axiom: B(0&&ran(1),1?2:ran(1),ran(1))
// expect: B(0,2,0.0963717)
