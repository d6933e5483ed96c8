initial line width: 2 pixels
function: rise.func
curve: stalk.con
surface: l blade.s 1 2 3
