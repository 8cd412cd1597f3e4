"""Reading and writing files, and other libraries' objects."""
