domain x in [0, 10]
field deflection

equation deflection'''' = -1
boundary deflection = 0
