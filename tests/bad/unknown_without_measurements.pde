time t in [0, 1]
field u
unknown rate = 1

equation u' = -rate*u
initial u = 1
