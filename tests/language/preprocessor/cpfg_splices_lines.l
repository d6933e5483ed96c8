#define LENGTH 7
Axiom: A B
A --> F(LEN\
GTH)[+A]\
F
// A comment goes on too \
B --> G
// warning: continues this comment
// expect: F(7)[+A]F B
