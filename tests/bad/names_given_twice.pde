domain x in [0, 1]
time t in [0, 1]
field u

equation u_t = u_xx
const k = 1
let k = 2
const pi = 3
let u_x = 0
boundary side: u = 0 at x = 0
boundary side: u = 1 at x = 1
