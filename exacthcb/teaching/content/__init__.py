"""What to say: a computation or a proof, as blocks of a document."""
