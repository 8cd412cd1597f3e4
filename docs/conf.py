"""Builds the manual, with no network: python -m sphinx -W docs OUT"""

import inspect
import re
import sys
from pathlib import Path

import exacthcb

sys.path.insert(0, str(Path(__file__).with_name("pictures")))

import examples

project = "exacthcb"
release = exacthcb.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
templates_path = ["_templates"]
default_role = "literal"

myst_heading_anchors = 4
nb_execution_mode = "off"  # the tests run the notebooks
nb_merge_streams = True
smartquotes_action = "D"  # dashes only, so that a quoted string can be copied

_FOR_BUILDERS = "from_layers, from_levels, layer, level, levels, levels_within, thinned, time, value_at"
_FOR_BUILDERS += ", remembered, with_reading"
autodoc_default_options = {
    "members": True,
    "member-order": "bysource",
    "exclude-members": f"{_FOR_BUILDERS}, known",  # the default of Claim.known would show as the class list
}
autodoc_typehints = "none"  # the docstrings give the types in words
autosummary_filename_map = {  # for file systems that ignore case
    "exacthcb.Span": "exacthcb.Span-class",
    "exacthcb.verify.Claim": "exacthcb.verify.Claim-class",
}
napoleon_google_docstring = napoleon_use_param = napoleon_use_rtype = False

html_theme = "furo"
html_title = f"exacthcb {release}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_search_summary = False  # which a browser cannot fetch from a folder
html_show_copyright = html_show_sourcelink = html_copy_source = False
html_math_renderer = "none"  # formulas are plain Unicode, and MathJax would come from the network


def shorten_defaults(app, what, name, thing, options, signature, result):
    if signature:
        signature = signature.replace(repr(exacthcb.Limits()), "Limits()")
        return re.sub(r"<class '\w+'>|<function <lambda>>|<factory>", "...", signature), result


def link_pages(app, what, name, thing, options, lines):
    """A docstring names a page of the manual by its path."""
    lines[:] = [re.sub(r"docs(/[\w/]+)\.md", r":doc:`\1`", line) for line in lines]


def hide_plain_fields(app, what, name, thing, skip, options):
    """Those of a named tuple, which its class describes."""
    return True if (inspect.getdoc(thing) or "").startswith("Alias for field") else None


def show_file_names(app, page, source):
    """A block that is headed ```text title=NAME gets that name as its caption."""
    source[0] = re.sub(r"^```(\w+) title=(\S+)", r"```{code-block} \1\n:caption: \2\n", source[0], flags=re.M)


def write_live_pages(app, error):
    if error is None and app.builder.format == "html":
        folder = Path(app.outdir, "live")
        examples.run_gallery(folder, "(?:explain|lab)")
        back = '<h1><a href="../index.html">exacthcb</a> › '
        for page in folder.glob("*.html"):
            page.write_text(page.read_text(encoding="utf-8").replace("<h1>", back, 1), encoding="utf-8")


def setup(app):
    app.add_html_math_renderer("none", (None, None), (None, None))
    app.connect("autodoc-process-signature", shorten_defaults)
    app.connect("autodoc-process-docstring", link_pages)
    app.connect("autodoc-skip-member", hide_plain_fields)
    app.connect("source-read", show_file_names)
    app.connect("build-finished", write_live_pages)
