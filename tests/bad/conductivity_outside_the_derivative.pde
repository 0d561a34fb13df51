# The heat flux is not continuous where the material changes.
domain x in [0, 1]
field T
let k = if x < 0.5 then 1.38 else 400
equation k*T_xx = 0
boundary T = 300 at x = 0
boundary T = 400 at x = 1
