domain r in [1, 2], theta in [0, 360]
periodic theta
field u
equation u_rr + u_r/r + diff(u, theta, 2)/r^2 = 0
boundary u = cos(theta) at r = 1
boundary u = 0 at r = 2
