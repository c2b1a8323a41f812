"""A plan as one page to hand round: self-contained HTML, with its charts drawn by plotly.js."""

from .page import write_page

__all__ = ["write_page"]
