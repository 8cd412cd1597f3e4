"""One message, worded for Python and for the command; and the two kinds of help."""

import ast
import pickle
import re

import numpy as np
import pytest
from helpers import ROOT, run, write
from PIL import Image

import exacthcb as hcb
from exacthcb.cli.parser import _COMMANDS
from exacthcb.messages import either, for_command, option


def test_a_message_keeps_its_options_through_sums_and_pickles():
    message = "use " + either([option("input_format", "sparse", columns="a,b"), "", option("header", False)])
    for own in (
        message,
        pickle.loads(pickle.dumps(message)),
        pickle.loads(pickle.dumps(hcb.InputError(message))).message,
    ):
        assert own == 'use input_format="sparse", columns="a,b" or header=False'
        assert for_command(own) == "use --input-format sparse --columns a,b or --no-header"


def test_a_users_text_is_never_taken_for_an_option(tmp_path):
    path = write(tmp_path, "a.txt", "1 : 0\n2 : 0\n--header\n")
    with pytest.raises(
        hcb.InputError, match="not '--header'; mark a title with #, or use `skip_rows`"
    ) as caught:
        hcb.read_filtration(path)
    assert caught.value.options == {"skip_rows": None}
    assert "not '--header'; mark a title with #, or use --skip-rows" in run("barcode", path).err


def test_the_suggested_options_work_as_they_stand(tmp_path):
    path = write(tmp_path, "a.csv", "source,target,length,distance\na,b,1,2\nb,c,3,4\n")
    with pytest.raises(hcb.InputError) as caught:
        hcb.read_filtration(path)
    assert hcb.read_filtration(path, **caught.value.options).value(["b", "c"]) == 3


def test_only_the_command_knows_how_to_crop(tmp_path):
    pixels = np.random.default_rng(0).integers(0, 255, (90, 90), np.uint8)
    Image.fromarray(pixels).save(tmp_path / "a.png")
    with pytest.raises(hcb.LimitError, match=r"an image of (\d+) × \1 pixels") as caught:
        hcb.harmonic_barcode(
            hcb.read_filtration(tmp_path / "a.png"), 1, limits=hcb.Limits(max_memory=30_000_000)
        )
    side = re.search(r"image of (\d+)", str(caught.value))[1]
    flags = [tmp_path / "a.png", "--dim", 1, "--max-memory", "30M"]
    assert f"--crop 0:{side},0:{side} or --step " in run("barcode", *flags).err
    assert re.search(f"--crop 0:{side},0:{side}(?! or --step)", run("explain", *flags).err)


def test_no_error_outside_the_command_spells_a_flag():
    for path in (ROOT / "exacthcb").rglob("*.py"):
        if path.parent.name != "cli" and path.name not in ("reference.py", "checker.py"):
            raised = [
                node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Raise)
            ]
            texts = [ast.unparse(node) for node in raised]
            assert [text for text in texts if re.search(r"(?<!verify )--(?!help)[a-z]", text)] == [], path


@pytest.mark.parametrize("command", _COMMANDS)
def test_brief_help_fits_one_screen_and_the_full_one_has_every_flag(command):
    brief, full = run(command, "-h").out, run(command, "--help").out
    assert len(brief.splitlines()) <= 24 and max(map(len, brief.splitlines())) <= 80
    assert f"For example:  exacthcb {command} " in brief
    assert len(re.findall(r"^  -", brief, re.MULTILINE)) >= len(_COMMANDS[command].usual.split())
    assert all(flag in full for flag in re.findall(r"^  (-[\w-]+)", brief, re.MULTILINE))
    assert len(run(command, "--no-such-flag").err.splitlines()) <= 3
