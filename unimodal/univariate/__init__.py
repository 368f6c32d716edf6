"""Tests of one column of numbers."""
