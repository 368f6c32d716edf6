"""Sphinx settings."""

import unimodal

project = "unimodal"
release = unimodal.__version__
copyright = "2026 The unimodal developers"

extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
html_theme = "furo"
html_title = "unimodal"
templates_path = ["_templates"]
myst_heading_anchors = 3

autodoc_typehints = "none"
numpydoc_show_class_members = False
numpydoc_class_members_toctree = False

# A function and its class often differ only in case, which some file systems cannot tell apart.
autosummary_filename_map = {
    f"unimodal.{name}": f"unimodal.{name}.class" for name in unimodal.__all__ if name[0].isupper()
}
