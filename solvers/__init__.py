"""Mathematics on arrays: the model language, its compiler, integrators and analyses."""
