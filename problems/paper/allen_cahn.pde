# The Allen-Cahn equation at the settings of McClenny and Braga-Neto,
# J. Comput. Phys. 474, 111722. They report a relative L2 error of 2.1e-2 ± 1.2e-2.
# For their comparisons, add `--weights none` (0.96) or `--weights fixed` (0.50).
# The bar is their mean plus two deviations.
# Bar: relative L2 error <= 4.5e-2
const width = 128
const interior = 20_000

domain x in [-1, 1]
time t in [0, 1]
field u

equation u_t = 1e-4*u_xx - 5*u^3 + 5*u
initial u = x^2 * cos(pi*x)
boundary u(x = -1) = u(x = 1)
boundary u_x(x = -1) = u_x(x = 1)

reference "../data/allen_cahn.npz"

network { hidden = [width, width, width, width]; activation = tanh; precision = f32 }

# The paper gives 100 initial points; the authors' scripts use 512.
points { equation = interior; initial = 100; boundary = 100; sampler = latin }

# The mask comes from the authors' scripts, which average (λ·r)².
weights equation { init = uniform(0, 1); rate = 5e-3; mask = polynomial(q = 2) }
weights initial { init = uniform(0, 100); rate = 5e-3; mask = polynomial(q = 2); baseline = 100 }
weights boundary { fixed = 1 }

train {
  scaling = none
  conditions = soft
  # The rate and beta1 come from the authors' scripts.
  adam(steps = 10_000, rate = 5e-3, beta1 = 0.99)
  lbfgs(steps = 10_000)
}
