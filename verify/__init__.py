"""A verification suite for heat conduction."""
