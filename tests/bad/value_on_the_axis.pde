# A sphere has one surface, but the range has two ends.
domain r in [0, 1]
time t in [0, 1]
field C
equation C_t = C_rr + 2*C_r/r
initial C = 0
boundary C = t
