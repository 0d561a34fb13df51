time t in [0, 1]
field u

equation u' = -u
initial u = 1e200
