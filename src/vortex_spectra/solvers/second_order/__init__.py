"""The solver that matches the decoupled second-order equations."""
