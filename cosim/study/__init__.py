"""Studies of many cases: planning, worker processes, the run cache and the results folder."""
