time t in [0, 5]
field θ

equation θ'' + sin(θ) = 0
initial θ = 1
initial θ' = 0
exact θ = cos(t)
