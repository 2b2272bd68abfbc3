"""What a board is made of: pins, chips and chains, and the contracts for outputs and boards."""
