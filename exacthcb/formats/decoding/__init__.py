"""From bytes to text, and from text to exact numbers.

`source` opens and decodes a file. `numbers` reads one number, `exact_json` JSON, and `printed_lists` what
Python and NumPy print.
"""
