"""Design optimisation: propose designs, simulate them, and find the Pareto front."""
