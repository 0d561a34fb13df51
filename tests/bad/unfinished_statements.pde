domain x in 0, 1
field u

let k = if x < 0.5 then 1
equation u'' + k*u
boundary u = 1 +
constraint u = 0 at x
const in = 2
