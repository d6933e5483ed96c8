Axiom: SEED X
X --> Y
decomposition
SEED --> F
F < Y --> Z // the context is that of the old string
// expect: FY
