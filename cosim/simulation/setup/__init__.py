"""The one place in which a scenario becomes arguments for the physics and the engines."""
