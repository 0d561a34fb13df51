domain x in [0, 1]
time t in [0, 1]
field u

let bump(s, width) = exp(-(s/width)^2)
equation u_t = u(1 - u)
initial u = bump(x)
