"""NIfTI volumes, through nibabel. The axes are in the file's order, and its scale is applied exactly."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from exacthcb.errors import InputError, import_extra
from exacthcb.formats.decoding.libraries import through
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.images.pixels import Pixels, as_objects, check_amount, with_bands
from exacthcb.markup import plural


def _scaled(source: Source, array: Any, slope: float, intercept: float) -> Any:
    if (slope, intercept) == (1, 0):
        return array
    source.notes.append(f"each stored value is multiplied by {slope!r} and added to {intercept!r}, exactly")
    distinct, places = np.unique(array, return_inverse=True)
    a, b = Fraction(slope), Fraction(intercept)
    values = [a * Fraction(x) + b if math.isfinite(x) else slope * x for x in distinct.tolist()]
    return as_objects(values, [len(values)])[places.reshape(array.shape)]


def read_nifti(source: Source) -> Pixels:
    """The volumes of a series, such as times, are channels."""
    data = source.data
    if data[344:348] == b"ni1\0" or data[4:8] == b"ni2\0":
        raise source.error("this is the header of a NIfTI pair (.hdr and .img); save it as one .nii file")
    if data[344:348] != b"n+1\0" and data[4:8] != b"n+2\0":
        raise source.error("this does not start as a NIfTI file does; it may be cut short")
    nibabel = import_extra("nibabel", "nifti")
    with through(source, "nibabel", "NIfTI"):
        stored = (
            (nibabel.Nifti2Image if data[4:7] == b"n+2" else nibabel.Nifti1Image).from_bytes(data).dataobj
        )
    if stored.dtype.kind not in "iuf":
        raise InputError(f"NIfTI voxels of the type {stored.dtype} are not read; save real numbers")
    if stored.offset < (544 if data[4:7] == b"n+2" else 352) or min(stored.shape, default=0) < 1:
        raise InputError(
            f"the header of this NIfTI file is damaged: it gives the shape {stored.shape}, and "
            f"vox_offset {stored.offset} as the place of the voxels, which must lie after it"
        )
    shape, count = stored.shape[:3], math.prod(stored.shape[3:])
    source.options.limits.check("max_simplices", count, "the series has {} volumes")

    def at(places: Any) -> Any:
        size, found = math.prod(stored.shape) * stored.dtype.itemsize, max(0, len(data) - stored.offset)
        check_amount(size, min(size, found), "bytes of voxels")
        if found > size:
            source.doubt(f"{plural(found - size, 'byte')} after the voxels were not read")
        array = np.ndarray((*shape, count), stored.dtype, data, stored.offset, order="F")
        return _scaled(source, array.flat[places], float(stored.slope), float(stored.inter))

    return with_bands(shape, list(map(str, range(count))), at)
