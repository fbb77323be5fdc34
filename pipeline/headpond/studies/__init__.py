"""What is asked of a finished plan: the worth of its dams and its water, its trade-offs, reliability and order."""
