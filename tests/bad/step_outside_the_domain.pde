domain x in [0, 0.1]
field T
let k = if x < 50 then 1 else 400
equation diff(k*T_x, x) = 0
boundary T = 300 at x = 0
boundary T = 400 at x = 0.1
