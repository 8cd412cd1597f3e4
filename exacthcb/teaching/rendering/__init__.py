"""How to say it: text, Markdown, LaTeX and HTML."""
