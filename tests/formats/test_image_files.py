"""Random pixels, written by each format's own library across its options, are read back or refused."""

import gzip
import io
import logging
import math
import struct
from fractions import Fraction
from itertools import product

import nibabel
import numpy as np
import png
import pytest
import tifffile
from PIL import Image
from stored import assert_every_cut_is_refused, read, reading, refusal

import exacthcb as hcb

TYPES = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"]


def pixels(shape, dtype="u1", seed=0):
    rng, dtype = np.random.default_rng(seed), np.dtype(dtype)
    if dtype.kind == "f":
        return (rng.normal(size=shape) * 100).astype(dtype)
    return rng.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape, dtype, endpoint=True)


def as_tiff(*pages, **options):
    """Each page is an array with its own options."""
    stream = io.BytesIO()
    with tifffile.TiffWriter(stream, **options) as writer:
        for array, own in pages:
            writer.write(array, **own)
    return stream.getvalue()


def by_pillow(image, format, **options):
    stream = io.BytesIO()
    image.save(stream, format, **options)
    return stream.getvalue()


LAYOUTS = {  # the shape, the options of the file and of its pages, and the axis of channels
    "plane": ((5, 4), {}, {}, None),
    "strips": ((5, 4), {}, {"rowsperstrip": 2}, None),
    "tiles": ((17, 3), {}, {"tile": (16, 16)}, None),
    "big": ((5, 4), {"bigtiff": True}, {}, None),
    "pages": ((3, 2, 5), {}, {"photometric": "minisblack"}, None),
    "bare pages": ((3, 2, 5), {}, {"photometric": "minisblack", "metadata": None}, None),
    "white": ((5, 4), {}, {"photometric": "miniswhite"}, None),
    "colours": ((5, 4, 3), {}, {"photometric": "rgb"}, 2),
    "planes of colour": ((3, 5, 4), {}, {"photometric": "rgb", "planarconfig": "separate"}, 0),
    "bands": ((2, 3, 5), {}, {"photometric": "minisblack", "planarconfig": "contig"}, 2),
    "OME": ((2, 3, 2, 5), {"ome": True}, {"photometric": "minisblack", "metadata": {"axes": "ZCYX"}}, 1),
    "ImageJ": ((2, 3, 2, 5), {"imagej": True}, {"metadata": {"axes": "ZCYX"}}, 1),
    "one directory": ((3, 2, 5), {"imagej": True}, {"truncate": True, "metadata": {"axes": "ZYX"}}, None),
}


def tiff_of(layout, dtype, order, **compression):
    shape, of_file, of_pages, axis = LAYOUTS[layout]
    array = pixels(shape, dtype)
    data = as_tiff((array, of_pages | compression), byteorder=order, **of_file)
    return data, array if axis is None else array.take(1, axis), {} if axis is None else {"channel": 1}


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_tiff_gives_its_stored_samples(layout):
    is_imagej = "imagej" in LAYOUTS[layout][1]
    for dtype, order in product(["u1", "i2", "u2", "f4"] if is_imagej else TYPES, "<>"):
        if layout == "OME" and dtype in ("i8", "u8", "f2"):
            continue
        for compression in [None] if layout == "one directory" else [None, "zlib", "lzw", "packbits", "zstd"]:
            predicts = compression == "lzw" and dtype not in ("i8", "u8")
            data, array, options = tiff_of(layout, dtype, order, compression=compression, predictor=predicts)
            assert read(data, "a.tif", **options) == hcb.from_image(array), (dtype, order, compression)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_tiff_that_is_cut_is_refused(layout):
    compression = "lzw" if layout in ("strips", "tiles", "bare pages") else None
    data, _, options = tiff_of(layout, "u2", "<", compression=compression)
    assert_every_cut_is_refused(data, "a.tif", 20, **options)  # tifffile leaves bytes that nothing points to


@pytest.mark.parametrize(
    "compression",
    ["raw", "tiff_lzw", "tiff_adobe_deflate", "packbits", "lzma", "zstd", "group3", "group4", "tiff_ccitt"],
)
def test_the_compressions_that_pillow_writes(compression):
    array = pixels((9, 11))
    array = array > 99 if compression in ("group3", "group4", "tiff_ccitt") else array
    assert read(
        by_pillow(Image.fromarray(array), "TIFF", compression=compression), "a.tif"
    ) == hcb.from_image(array)


def test_jpeg_within_a_tiff_is_read_with_a_note():
    flat = np.full((16, 16), 80, np.uint8)
    found = reading(by_pillow(Image.fromarray(flat), "TIFF", compression="jpeg"), "a.tif")
    assert found.filtration == hcb.from_image(flat) and "JPEG" in found.doubts[0]


def test_planes_that_were_written_apart_are_a_volume_and_overviews_are_not():
    volume, small = pixels((3, 6, 4)), {"subfiletype": 1}
    assert read(as_tiff(*((plane, {}) for plane in volume)), "a.tif") == hcb.from_image(volume)
    for metadata in ({}, None):
        own = {"metadata": metadata}
        data = as_tiff((volume[0], own), (volume[0, ::2, ::2], small | own), (volume[0, :1, :3], small | own))
        assert read(data, "a.tif") == hcb.from_image(volume[0])
    assert "separate images" in refusal(as_tiff((volume[0], {}), (volume[0, :5], {})), "a.tif")
    assert "complex" in refusal(as_tiff((volume[0] * 1j, {})), "a.tif")


@pytest.mark.parametrize(
    ("dtype", "text"), [("i2", "-9999"), ("f4", "nan"), ("f4", "0.1"), ("u8", str(2**64 - 1))]
)
@pytest.mark.parametrize("superlevel", [False, True])
def test_pixels_with_no_data_are_absent(dtype, text, superlevel):
    array = np.arange(12).reshape(3, 4).astype(dtype)
    expected = array.astype(object)
    array[1, 1], expected[1, 1] = np.dtype(dtype).type(text), -math.inf if superlevel else math.inf
    found = reading(as_tiff((array, {"extratags": [(42113, "s", 0, text)]})), "a.tif", superlevel=superlevel)
    assert found.filtration == hcb.from_image(expected, superlevel=superlevel)
    assert "1 pixel with no data" in found.doubts[-1]


def test_a_mask_makes_pixels_absent():
    array = pixels((6, 8))
    mask = {"subfiletype": 4, "photometric": "mask", "metadata": None}
    expected = hcb.from_image(np.where(array > 99, array, math.inf))
    assert read(as_tiff((array, {"metadata": None}), (array > 99, mask)), "a.tif") == expected
    with pytest.warns(hcb.ReadingWarning, match="no data"):
        assert hcb.from_image(np.ma.masked_less_equal(array, 99)) == expected


@pytest.mark.parametrize(
    ("say", "is_refused"),
    [
        (lambda: logging.getLogger("tifffile").warning("odd"), False),
        (lambda: logging.getLogger("tifffile").error("odd"), True),
        (lambda: {}["odd"], True),
    ],
)
def test_nothing_that_a_library_says_is_lost(say, is_refused, monkeypatch):
    data, real = as_tiff((pixels((2, 2)), {})), tifffile.TiffFile
    monkeypatch.setattr(tifffile, "TiffFile", lambda stream: say() or real(stream))
    assert "odd" in (refusal(data, "a.tif") if is_refused else reading(data, "a.tif").doubts[0])


def as_png(array, **options):
    stream = io.BytesIO()
    png.Writer(array.shape[1], array.shape[0], **options).write(
        stream, array.reshape(len(array), -1).tolist()
    )
    return stream.getvalue()


@pytest.mark.parametrize("interlace", [False, True])
@pytest.mark.parametrize(("bits", "channels"), [(1, 1), (2, 1), (4, 1), *product((8, 16), (1, 2, 3, 4))])
def test_png_gives_its_stored_samples(bits, channels, interlace):
    array = pixels((5, 6, channels), "u2") >> (16 - bits)
    data = as_png(
        array, greyscale=channels < 3, alpha=channels % 2 == 0, bitdepth=bits, interlace=interlace, gamma=0.5
    )
    for channel in range(channels):
        assert read(data, "a.png", channel=channel) == hcb.from_image(array[..., channel])
    assert channels == 1 or "--channel" in refusal(data, "a.png")
    assert_every_cut_is_refused(data, "a.png", channel=0)


@pytest.mark.parametrize("bits", [1, 2, 4, 8])
def test_the_palette_of_a_png_stands_for_its_colours(bits):
    array, palette = pixels((5, 6)) >> (8 - bits), pixels((2**bits, 4), seed=1)
    data = as_png(array, palette=list(map(tuple, palette.tolist())), bitdepth=bits)
    for k, channel in enumerate("RGBA"):
        assert read(data, "a.png", channel=channel) == hcb.from_image(palette[array, k])


def test_a_damaged_png_is_refused():
    data = bytearray(as_png(pixels((5, 6)), greyscale=True))
    data[-20] ^= 1
    assert "checksum" in refusal(bytes(data), "a.png")


def test_all_pages_of_an_animation_or_of_a_pillow_image_are_read():
    volume = pixels((3, 4, 5))
    first, *others = map(Image.fromarray, volume)
    for format in ("PNG", "TIFF"):
        data = by_pillow(first, format, save_all=True, append_images=others)
        assert read(data, "a") == hcb.from_image(Image.open(io.BytesIO(data))) == hcb.from_image(volume)


@pytest.mark.parametrize(("kind", "largest"), list(product((2, 3, 5, 6), (15, 255, 1000))))
def test_pgm_and_ppm_give_their_stored_samples(kind, largest):
    array = pixels((3, 4, 3 if kind % 3 == 0 else 1), "u2") % (largest + 1)
    text = " ".join(map(str, array.flat)).encode() + b"\n"
    body = text if kind < 5 else array.astype(">u2" if largest > 255 else "u1").tobytes()
    data = f"P{kind}\n# a remark\n4 3\n{largest}\n".encode() + body
    assert read(data, "a", channel=0) == hcb.from_image(array[..., 0])
    if kind > 3:
        assert_every_cut_is_refused(data, "a.pgm", channel=0)


def as_nifti(array, kind=nibabel.Nifti1Image, order="<"):
    return kind(array, np.eye(4), kind.header_class(endianness=order), dtype=array.dtype).to_bytes()


@pytest.mark.parametrize("kind", [nibabel.Nifti1Image, nibabel.Nifti2Image])
def test_nifti_gives_its_voxels(kind):
    for dtype, order in product(set(TYPES) - {"f2"}, "<>"):
        array = pixels((2, 3, 4), dtype)
        assert read(gzip.compress(as_nifti(array, kind, order)), "a.nii.gz") == hcb.from_image(array)
    series = pixels((2, 3, 2, 4), "i2")
    data = as_nifti(series, kind)
    assert read(data, "a", channel=2) == hcb.from_image(series[..., 2])
    assert "--channel" in refusal(data, "a.nii")
    assert_every_cut_is_refused(data, "a.nii", channel=0)


def test_the_scale_of_a_nifti_file_is_exact():
    array = pixels((2, 2, 2), "i8")
    data = as_nifti(array)
    data = data[:112] + struct.pack("<ff", -0.375, 0.5) + data[120:]
    assert read(data, "a.nii") == hcb.from_image(array.astype(object) * Fraction(-3, 8) + Fraction(1, 2))


@pytest.mark.parametrize("options", [{}, {"input_format": "image"}])
@pytest.mark.parametrize("format", ["JPEG", "BMP", "GIF", "WebP", "DICOM"])
def test_other_pictures_are_refused_for_what_they_are(format, options):
    data = (
        bytes(128) + b"DICM\2\0" if format == "DICOM" else by_pillow(Image.fromarray(pixels((4, 4))), format)
    )
    message = refusal(data, "picture", **options)
    assert f"this is a {format}" in message and "encoding" not in message
