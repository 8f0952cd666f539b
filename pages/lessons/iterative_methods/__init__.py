"""Iterative methods: solving without factorising."""
