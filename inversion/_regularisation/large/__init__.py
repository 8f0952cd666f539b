"""The parts of `SparseTikhonov`."""
