grid size: 4 4
