radius: 2
