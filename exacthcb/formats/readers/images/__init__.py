"""Images and volumes, in one order: the header, the crop, the limits, and only then the data.

Each reader parses a header and gives `pixels.Pixels`. Then `building` asks for those that `cropping` selects.
"""
