"""Other libraries' objects, and the scikit-learn transformer."""
