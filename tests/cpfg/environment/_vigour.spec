vigor: on
