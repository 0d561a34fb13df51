domain x in [0, 1], y in [0, 1]
field T

let k = if T < 273 then 2.2 else 0.6
equation div(k*grad(T)) = 0
