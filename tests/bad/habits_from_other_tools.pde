domain x in [0, 1]
time t in [0, 1]
field u

equation du/dt = u_xx
equation ∂u/∂t = u_xx
initial u = np.sin(x)
initial u_t = x²
boundary u == 0
boundary u_x = 0 for x = 1

const k = 1;
reference 'heat.csv'
