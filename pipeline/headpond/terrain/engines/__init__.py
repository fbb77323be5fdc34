"""What measures the ground: Whitebox, or Headpond's own kernels. engine.py says what each must do."""
