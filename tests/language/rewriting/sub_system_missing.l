Axiom: ?(7,1)A$ // error: no L-system with the label 7
