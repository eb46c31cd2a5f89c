import inspect
import pickle
from dataclasses import FrozenInstanceError, dataclass, replace

import pytest

from grammardb.utils.records import quick_init


@quick_init
@dataclass(frozen=True, slots=True)
class Quick:
    name: str
    line: int = 7


def test_a_quick_record_behaves_as_any_frozen_dataclass():
    record = Quick("a")
    assert (record.name, record.line) == ("a", 7)
    assert record == Quick(line=7, name="a") == pickle.loads(pickle.dumps(record))
    assert hash(record) == hash(Quick("a", 7))
    assert replace(record, line=1) == Quick("a", 1)
    assert str(inspect.signature(Quick)) == "(name: str, line: int = 7) -> None"
    with pytest.raises(FrozenInstanceError):
        record.line = 2
    with pytest.raises(TypeError, match=r"Quick.__init__\(\) missing .* 'name'"):
        Quick()
