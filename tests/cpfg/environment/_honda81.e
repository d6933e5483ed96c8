executable: honda81 _honda81.spec
communication type: pipes
turtle position: %g %g %g
