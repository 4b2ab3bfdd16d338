"""A Sphinx extension that marks table cells by length, which a style sheet cannot measure.

Left alone, a narrow screen breaks names in two and squeezes sentences to a word a line.
"""

from docutils import nodes
from sphinx.application import Sphinx

SHORT, LONG = 15, 40  # characters


def _mark(app: Sphinx, doctree: nodes.document) -> None:
    for body in doctree.findall(nodes.tbody):
        for cell in body.findall(nodes.entry):
            length = len(cell.astext())
            if length <= SHORT or length >= LONG:
                cell["classes"].append("short" if length <= SHORT else "long")


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _mark)
