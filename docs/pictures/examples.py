"""The input files of the tutorial, and the commands of the gallery, taken from those pages."""

import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from matplotlib.cbook import get_sample_data
from PIL import Image

LEARN = Path(__file__).parents[1] / "learn"
TUTORIAL = (LEARN / "tutorial.md").read_text(encoding="utf-8")
GALLERY = (LEARN / "gallery.md").read_text(encoding="utf-8")
ELEVATIONS = get_sample_data("jacksboro_fault_dem.npz")["elevation"]


def listing(name):
    """The tutorial's block with this title."""
    return re.search(rf"title={name}\n([^`]*)", TUTORIAL)[1]


def torus():
    return subprocess.run([sys.executable, "-c", listing("torus.py")], capture_output=True, check=True).stdout


def run_gallery(folder, command):
    """Leaves in the folder what the gallery's lines `exacthcb COMMAND ... -o FILE` write."""
    folder.mkdir(exist_ok=True)
    lines = re.findall(rf"exacthcb ({command} [^`\n]*)", GALLERY)
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        (work / "ring.csv").write_text(listing("ring.csv"), encoding="utf-8")
        (work / "torus.obj").write_bytes(torus())
        Image.fromarray(ELEVATIONS[:40, 24:64].astype("uint16")).save(work / "terrain.png")
        for words in map(shlex.split, lines):
            subprocess.run([sys.executable, "-m", "exacthcb", *words, "--quiet"], cwd=work, check=True)
            shutil.copy(work / words[-1], folder)
