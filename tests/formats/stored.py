"""What the tests of the readers of images and meshes share."""

import pytest

import exacthcb as hcb
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import ReadOptions
from exacthcb.formats.reading import read_source
from exacthcb.messages import for_command


def reading(data, name, **options):
    return read_source(Source(data, name, ReadOptions(**options)))


def read(data, name, **options):
    return reading(data, name, **options).filtration


def refusal(data, name, **options):
    with pytest.raises(hcb.InputError, match=name) as raised:
        read(data, name, **options)
    return for_command(raised.value.message)


def cuts_that_are_read(data, name, **options):
    """By their lengths, the beginnings of a file that are not refused."""
    found = {}
    for length in range(len(data)):
        try:
            found[length] = reading(data[:length], name, **options)
        except hcb.InputError as error:
            assert name in str(error) and " at 0x" not in str(error)
    return found


def assert_every_cut_is_refused(data, name, padding=0, **options):
    """But for one that loses nothing but blanks, or so many bytes of padding."""
    whole = read(data, name, **options)
    for length, cut in cuts_that_are_read(data, name, **options).items():
        assert not data[length + padding :].strip(b"\0 \r\n") and cut.filtration == whole, (length, len(data))
