"""Full-size reproductions, benchmarks and the generators of the null tables."""
