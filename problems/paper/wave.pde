# The wave equation at the settings of McClenny and Braga-Neto, J. Comput. Phys. 474, 111722, with
# the weights carried to fresh points by a Gaussian process. They report a relative L2 error of
# 2.95e-2 ± 0.7e-2. For their other five cells, add `--weights none` or `--weights fixed`, and
# `--set every=1e9` to keep the points.
# The bar is their mean plus two deviations.
# Bar: relative L2 error <= 4.4e-2
const width = 500
const steps = 80_000
const rate = 1e-5
const every = 100

domain x in [0, 1]
time t in [0, 1]
field u

equation u_tt = 4*u_xx
initial shape: u = sin(pi*x) + sin(4*pi*x)/2
initial rest: u_t = 0
# The paper takes its 100 boundary points from Wang, Yu and Perdikaris, J. Comput. Phys. 449,
# 110768, whose script has a term of that many for each end.
boundary left: u = 0 at x = 0
boundary right: u = 0 at x = 1

exact u = sin(pi*x)*cos(2*pi*t) + sin(4*pi*x)*cos(8*pi*t)/2

network { hidden = [width, width, width, width, width]; activation = tanh; precision = f32 }
points { equation = 300; initial = 100; left = 100; right = 100; sampler = uniform }

# The mask comes from the authors' scripts, which average (λ·r)².
weights equation { init = 1; rate = 0.01; mask = polynomial(q = 2); baseline = 1 }
weights rest { init = 1; rate = 0.05; mask = polynomial(q = 2); baseline = 5 }
weights shape { init = 1; rate = 0.25; mask = polynomial(q = 2); baseline = 50 }
weights left { init = 1; rate = 0.25; mask = polynomial(q = 2); baseline = 50 }
weights right { init = 1; rate = 0.25; mask = polynomial(q = 2); baseline = 50 }

# The paper does not give the process's hyperparameters. These are our choice.
resample { every = every; weights = gp(length = 0.1, noise = 1e-2) }

train {
  scaling = none
  conditions = soft
  adam(steps = steps, rate = rate)
}
