"""Writing a certificate, and the checker that stands alone."""
