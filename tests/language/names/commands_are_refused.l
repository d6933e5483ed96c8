Axiom: F@S("true") // error: never runs a command
