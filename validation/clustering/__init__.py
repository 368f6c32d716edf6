"""Helpers of ``validation.clusterers``."""
