time t in [0, 1]
field y
equation y'' = -y
initial y = 1, y' = 0
