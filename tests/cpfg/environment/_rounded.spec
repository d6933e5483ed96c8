radius: 0.5
3d case: on
