Axiom: F@S("ls")
// error: @S
