"""What the pins are: Linux's devices, the simulator, or nothing."""
