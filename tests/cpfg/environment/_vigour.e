executable: ecosystem _vigour.spec
communication type: pipes
turtle position: %g %g %g
