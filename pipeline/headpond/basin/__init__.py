"""The planning problem, its model, the search for its best plan, and the operation of that plan."""
