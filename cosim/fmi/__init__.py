"""The Functional Mock-up Interface (FMI): write FMUs, and run them with FMPy or PyFMI."""
