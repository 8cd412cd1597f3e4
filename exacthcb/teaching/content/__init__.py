"""What to say, as the blocks of a `document`, whose text is the markup of `rich`.

`walkthrough` goes through a computation, in which `kernel` works one kernel. `proofs` has the five proofs.
"""
