executable: ecosystem _ecosystem.spec
communication type: pipes
turtle position: %g %g %g
