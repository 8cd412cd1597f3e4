"""An image is decoded in parts where it is large, and is refused where its data do not fit its header."""

import io
import math
import struct
import zlib
from random import Random

import nibabel
import numpy as np
import pandas as pd
import png
import pytest
import tifffile
from PIL import Image
from stored import read, reading, refusal

import exacthcb as hcb
from exacthcb.formats.decoding import source
from exacthcb.formats.readers.images import pixels


def noise(shape, most=256, dtype="u1"):
    """It is smooth enough for an encoder to choose every filter."""
    return (np.random.default_rng(most).integers(0, 3, shape).cumsum(0).cumsum(1) % most).astype(dtype)


def as_tiff(array, **options):
    tifffile.imwrite(stream := io.BytesIO(), array, **options)
    return stream.getvalue()


def as_png(array, **options):
    stream = io.BytesIO()
    png.Writer(array.shape[1], len(array), **options).write(stream, array.reshape(len(array), -1).tolist())
    return stream.getvalue()


def by_pillow(array):
    Image.fromarray(array).save(stream := io.BytesIO(), "PNG", optimize=True)
    return stream.getvalue()


def by_libpng(array):
    import imagecodecs

    return bytes(imagecodecs.png_encode(array))


LARGE = [
    *((by_pillow, noise(shape)) for shape in ((23, 19), (23, 19, 2), (23, 19, 3), (23, 19, 4))),
    *((by_libpng, noise(shape, 60000, "u2") * 77) for shape in ((23, 19), (23, 19, 3), (23, 19, 4))),
    (lambda a: as_png(a, greyscale=True, bitdepth=2), noise((23, 19), 4)),
    (lambda a: as_png(a, palette=[(k, k, k) for k in range(16)], bitdepth=4), noise((23, 19), 16)),
    (lambda a: as_tiff(a, tile=(16, 16), compression="zlib"), noise((40, 35), dtype="f8")),
    (
        lambda a: as_tiff(a, rowsperstrip=3, byteorder=">", predictor=True, compression="lzw"),
        noise((23, 19), dtype="i2"),
    ),
    (lambda a: as_tiff(a, rowsperstrip=5, photometric="rgb"), noise((23, 19, 3))),
    (lambda a: as_tiff(np.moveaxis(a, 2, 0), photometric="rgb", planarconfig="separate"), noise((23, 19, 3))),
    (lambda a: as_tiff(a, compression="zlib", rowsperstrip=4), noise((7, 9, 11))),
]


@pytest.mark.parametrize(("save", "array"), LARGE)
def test_the_crop_of_an_image_that_is_decoded_in_parts(save, array, monkeypatch):
    rng, data = Random(0), save(array)
    for size in (1, 200, 400):
        monkeypatch.setattr(pixels, "_SMALL", size)
        crop = tuple(slice(rng.randrange(n - 1), None, rng.randint(1, 4)) for n in array.shape[:2])
        channel = array.shape[2] - 1 if array.ndim == 3 and array.shape[2] < 5 else None
        expected = array[crop] if channel is None else array[crop][..., channel]
        assert read(data, "a", crop=crop, channel=channel) == hcb.from_image(expected)


def test_what_must_be_unpacked_at_once_counts_in_bytes():
    limits, flat = hcb.Limits(max_bytes=5000), np.zeros((64, 64))
    for data in (
        as_tiff(flat, compression="zlib"),
        as_png(noise((99, 99), 1), greyscale=True, interlace=True),
    ):
        assert "unpacked at once" in refusal(data, "a.x", crop=":2,:2", limits=limits)
    assert len(read(as_tiff(flat, compression="zlib", tile=(16, 16)), "a", crop=":2,:2", limits=limits)) == 25


def with_height(data, height):
    header = b"IHDR" + data[16:20] + struct.pack(">I", height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


@pytest.mark.parametrize("interlace", [False, True])
@pytest.mark.parametrize("small", [1, 10**6])
def test_a_png_with_too_few_or_too_many_rows(interlace, small, monkeypatch):
    monkeypatch.setattr(pixels, "_SMALL", small)
    data = as_png(noise((9, 7)), greyscale=True, interlace=interlace)
    assert read(with_height(data, 9), "a")
    for height in (8, 10):
        assert "header announces" in refusal(with_height(data, height), "a.png", crop=":2")


def with_counts(data, change):
    with tifffile.TiffFile(stream := io.BytesIO(data)) as tiff:
        tags = tiff.pages[0].tags
        tag = tags.get("StripByteCounts") or tags["TileByteCounts"]
        tag.overwrite(change(list(tag.value)))
        return stream.getvalue()


@pytest.mark.parametrize("layout", [{"rowsperstrip": 16}, {"tile": (16, 32), "compression": "zlib"}])
def test_a_tiff_that_lacks_a_segment(layout):
    array = noise((48, 20)) // 2 + 1
    for change in (lambda n: [n[0], 0, n[2]], lambda n: [n[0], n[1], n[2] - 9], lambda n: n[:2]):
        assert refusal(with_counts(as_tiff(array, **layout), change), "a.tif")
    sparse = as_tiff(array, extratags=[(42113, "s", 0, "-9999", True)], **layout)
    expected = np.ma.masked_array(array, np.indices(array.shape)[0] // 16 == 1)
    assert read(with_counts(sparse, lambda n: [n[0], 0, n[2]]), "a") == hcb.from_image(expected)


@pytest.mark.parametrize(
    ("dtype", "stored", "tag", "is_absent"),
    [
        ("f4", np.finfo("f4").min, "-3.4e+38", True),
        ("f8", np.finfo("f4").max, "3.40282e+38", True),
        ("f8", np.finfo("f8").min, "-1.79769e+308", True),
        ("f8", np.float32(-9999.9), "-9999.9", True),
        ("f4", -9999.25, "-9999", False),
        ("f4", -3.3e38, "-3.4e+38", False),
    ],
)
def test_a_value_for_no_data_may_be_rounded(dtype, stored, tag, is_absent):
    data = as_tiff(np.array([[1, stored], [2, 3]], dtype), extratags=[(42113, "s", 0, tag, True)])
    assert read(data, "a").count(2) == 4 - is_absent


def test_no_pgm_is_read_at_a_wrong_offset():
    rng, readable = Random(0), 0
    for _ in range(400):
        samples = bytes(rng.choices(b"\n\r \x07", k=4))
        end, more = rng.choice([b"\n", b"\r\n", b" \n", b"\n\n"]), rng.choice([b"", b"\n", b"\r\n"])
        try:
            found = read(b"P5\n2 2\n255" + end + samples + more, "a")
        except hcb.InputError:
            assert more or end != b"\n"
        else:
            assert found == hcb.from_image(np.frombuffer(samples, "u1").reshape(2, 2))
            readable += bool(more)
    assert readable > 10


def test_the_voxels_of_a_nifti_file_lie_after_its_header():
    data = nibabel.Nifti1Image(noise((3, 4)), np.eye(4)).to_bytes()
    for offset in (0, 344, 356):
        assert refusal(data[:108] + struct.pack("<f", offset) + data[112:], "a.nii")
    assert "not read" in reading(data + bytes(16), "a").doubts[0]


@pytest.mark.parametrize("superlevel", [False, True])
def test_nan_may_stay_out(superlevel):
    array = np.array([[1, math.nan, 3], [math.nan] * 3, [4, 5, math.nan], [7, 2, 9]])
    expected = hcb.from_image(
        np.nan_to_num(array, nan=-math.inf if superlevel else math.inf), superlevel=superlevel
    )
    np.save(stream := io.BytesIO(), array)
    words = "".join(f"{x}\n" for x in array.ravel())
    for data in (
        stream.getvalue(),
        as_tiff(array),
        pd.DataFrame(array).to_csv(),
        pd.DataFrame(array).to_csv(header=False, index=False),
        "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS DIMENSIONS 4 5 1 CELL_DATA 12 "
        f"SCALARS h float LOOKUP_TABLE default {words}",
    ):
        options = {"input_format": "image", "superlevel": superlevel}
        assert "--nan absent" in refusal(data, "a.x", **options)
        found = reading(data, "a", nan="absent", **options)
        assert found.filtration == expected and "5 pixels with no data" in found.doubts[-1]
    assert hcb.from_image(array, nan="absent", superlevel=superlevel) == expected
    assert len(read("v 0 0 0 nan\nv 1 0 0 1\nv 0 1 0 2\nf 1 2 3\n", "a.obj", nan="absent")) == 3


@pytest.mark.parametrize("rows", [2, 3, 4])
def test_an_index_that_is_read_as_pixels_gets_a_note(rows):
    text = pd.DataFrame(noise((rows, 3)) + 5).to_csv(header=False)
    assert "row_labels=True" in reading(text, "a", input_format="image").doubts[0]


def test_last_is_a_coordinate_only_if_there_is_nothing_else_and_then_says_so():
    header = "ply\nformat ascii 1.0\nelement vertex 2\n{}"
    header += "element edge 1\nproperty int vertex1\nproperty int vertex2\n"
    data = (
        header.format("".join(f"property int {name}\n" for name in "qxyz"))
        + "end_header\n7 0 0 1\n8 1 0 2\n0 1\n"
    )
    assert list(read(data, "a", vertex_values="last").values) == [7, 8]
    assert "only coordinates" in reading("v 0 0 0\nv 1 0 1\nl 1 2\n", "a.obj", vertex_values="last").doubts[0]


def test_the_text_does_not_depend_on_where_its_blocks_end(monkeypatch):
    rng = Random(0)
    for _ in range(300):
        lines = ["".join(rng.choices("aé猫 ", k=rng.randint(1, 4))) for _ in range(5)]
        end = rng.choice(["\n", "\r", "\r\n", "\r\r\n"])
        data = (end.join(lines) + rng.choice(["", end, "\x1a"])).encode(
            rng.choice(["utf-8", "utf-16", "utf-8-sig"])
        )
        monkeypatch.setattr(source, "_BLOCK", rng.randint(4, 9))
        found = source.Source(data, "a", hcb.formats.options.ReadOptions())
        assert list(found.lines()) == list(enumerate(lines, 1))
