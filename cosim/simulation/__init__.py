"""One case: from its scenario, through the master, to its result."""
