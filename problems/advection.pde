# A stepped profile carried along a tube at a constant speed.
# Bar: relative L2 error <= 1e-7
const speed = 1

domain x in [0, 2]
time t in [0, 0.2]
field q

let profile(s) = if s < 0.3 then 0 else if s < 0.7 then 1 else if s < 1.1 then 2 else if s < 1.5 then 0.5 else 0

equation q_t + speed*q_x = 0
initial q = profile(x)
boundary q = 0 at x = 0

exact q = profile(x - speed*t)
