define: { array len[5] = {8,6,4,3,2}; }
Axiom: Tail(15)
Tail(n) --> F(len[n]) // error: the index is 15, but `len` has only 0 to 4 (in step 1)
// says: in the rule for `Tail`, with n = 15
