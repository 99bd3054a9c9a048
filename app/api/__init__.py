"""The HTTP API: thin routes over the store. This process checks plans and solutions, and never loads a solver."""
