domain x in [0, 1]
time t in [0, 1]
field u

equation u_t = u_xx
boundary left: u = 0 at x = 0

network { hiden = [20, 20]; activation = relu }
points { lefft = 100 }
train { adam(lr = 1e-3); bfgs }
