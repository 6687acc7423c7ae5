"""The 3D scene: roof geometry, the layout of the modules, and irradiance by ray tracing."""
