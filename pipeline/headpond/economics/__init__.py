"""Appraisal, risk, rents and welfare-optimal capacity."""
