"""The views of an inversion that goes in steps: bent rays, or a robust misfit."""
