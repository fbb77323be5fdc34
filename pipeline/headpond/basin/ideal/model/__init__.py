"""The Pyomo model of a basin, with a module for each use of its water."""
