# The 2D Burgers system as in McClenny and Braga-Neto, J. Comput. Phys. 474, 111722. They report a
# relative L2 error of about 3e-3 at t = 1/3 and t = 2/3. As there, no boundary condition is given,
# so what flows in is only the network's own continuation of the initial values.
# The bars are the relative L2 errors of u and v at those two times.
# Bar: sqrt(integral((u - (3/4 - front))^2) / integral((3/4 - front)^2))(t = 1/3) within 3e-3 of 0
# Bar: sqrt(integral((v - (3/4 + front))^2) / integral((3/4 + front)^2))(t = 1/3) within 3e-3 of 0
# Bar: sqrt(integral((u - (3/4 - front))^2) / integral((3/4 - front)^2))(t = 2/3) within 3e-3 of 0
# Bar: sqrt(integral((v - (3/4 + front))^2) / integral((3/4 + front)^2))(t = 2/3) within 3e-3 of 0
const nu = 0.002

domain x in [0, 1], y in [0, 1]
time t in [0, 1]
field u, v

let front = 1 / (4*(1 + exp((4*y - 4*x - t) / (32*nu))))

equation u_t + u*u_x + v*u_y = nu*laplacian(u)
equation v_t + u*v_x + v*v_y = nu*laplacian(v)
initial u = 3/4 - front
initial v = 3/4 + front
allow missing-condition

exact u = 3/4 - front
exact v = 3/4 + front

# The paper gives neither the network, nor the points, nor the first weights. These are our choice.
network { hidden = [32, 32, 32]; activation = tanh; precision = f32 }
points { equation = 4000; initial = 2000; sampler = latin }
weights equation { init = uniform(0, 1); rate = 5e-3; mask = polynomial(q = 2) }
weights initial { init = uniform(0, 1); rate = 5e-3; mask = polynomial(q = 2) }

train {
  scaling = none
  conditions = soft
  adam(steps = 35_000, rate = 1e-5)
  lbfgs(steps = 20_000)
}
