domain x in [0, 1]
field u, v

equation u'' = 1
boundary u = 0
