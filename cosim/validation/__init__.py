"""Our models against measurements and published cases."""
