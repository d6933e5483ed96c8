Axiom: multi(1)
    milt(2) // warning: did you mean `multi`
    multi(1,2) // warning: has 2 arguments here, but its rules all take 1
multi(type1) --> F(t) // warning: did you mean `type1`
// expect: F(0) milt(2) multi(1,2)
