time t in [0, 10]
field prey, predators

equation prey' = prey - prey*predators
equation predators' = prey*predators - predators
initial prey = 2
