"""In every test, the package must keep the options of a message as data. An f-string would lose them."""

import sys

import pytest

from exacthcb.errors import ExactHCBError
from exacthcb.messages import Message


def formatted(thing, spec):
    message = thing.message if isinstance(thing, ExactHCBError) else thing
    if sys._getframe(1).f_globals["__name__"].startswith("exacthcb."):
        assert all(isinstance(part, str) for part in message.parts), "join this message with +"
    return format(str(thing), spec)


@pytest.fixture(autouse=True, scope="session")
def options_stay_data():
    with pytest.MonkeyPatch.context() as patch:
        for kind in (Message, ExactHCBError):
            patch.setattr(kind, "__format__", formatted, raising=False)
        yield
