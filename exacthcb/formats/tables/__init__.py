"""From text or objects to a table, and what a table means.

`delimited` splits text, and `objects` takes frames and lists; both give the table of `model`. `roles` gives
each column its role, by the words of `names`. `recognise` picks the format, and `doubts` says what else the
table might have meant.
"""
