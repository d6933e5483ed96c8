define: { array grid[2][3] = {1,2,3,4,5}; array pair[2,2], seen[1]; }
Axiom: A(0)A(1)
A(i) : * {seen[0] = seen[0] + grid[i][1];} --> B(grid[i,2],seen[0],pair[1.9][1])
// expect: B(3,2,0)B(0,7,0)
