"""How to say it.

`plain` writes text and Markdown, `latex` LaTeX, and `web` HTML, which `page` puts beside a slider.
`formulas` and `drawings` serve them all.
"""
