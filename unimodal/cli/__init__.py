"""The ``unimodal`` command, for data in files."""
