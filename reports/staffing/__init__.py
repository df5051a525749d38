"""Staffing studies: the curve, rosters, what-ifs and the paper's experiments."""
