"""The papers' test tables and the false-alarm tables: ``python -m validation.reproduce_tests``."""
