executable: honda81 _rounded.spec
communication type: pipes
turtle position: P:%.0f %.2f %.2f
