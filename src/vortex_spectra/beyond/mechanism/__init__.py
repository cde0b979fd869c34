"""Which part of a shift comes from the lapse, and which from the circumference."""
