"""ODE, stochastic and just-in-time simulation."""
