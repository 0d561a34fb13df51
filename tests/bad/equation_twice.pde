time t in [0, 1]
field a, b
equation a' = -a + b
equation a' = -a + b
initial a = 1
initial b = 0
