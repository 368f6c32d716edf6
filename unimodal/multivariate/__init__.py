"""Tests of points in any number of dimensions, built from one-dimensional views."""
