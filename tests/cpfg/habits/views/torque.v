torque: T: 1 0 0 E: 0.2
tropism: T: 0 0 1 E: 0.4
