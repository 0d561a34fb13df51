domain x in [0, 1], y in [0, 1]
field u

let k = if y < 0.5 then 1.38 else 400
equation div(k*grad(u)) = 0
