"""Plots that take and return Matplotlib axes, and change no global style."""
