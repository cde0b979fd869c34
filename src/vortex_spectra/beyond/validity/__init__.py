"""Where the ideal cone is good enough."""
