# A family is written with `domain`.
domain x in [0, 1], k in [1, 2]
field u
equation k*u_xx = 1
boundary u = 0
