#define S F
#if 0.5 // warning: false unless all its numbers are whole
#undef S
#endif
Lsystem: 1
derivation length: 1
Axiom: S ?(2)S$ A'S // warning: expands no macro after
endlsystem
Lsystem: 2
Axiom: S
endlsystem
// expect: F ?(2)S$ A'F
