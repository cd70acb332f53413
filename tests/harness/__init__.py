"""Real deployments on spare loopback ports, for the tests and the load benchmark."""
