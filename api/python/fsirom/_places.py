"""Where the C library and the shipped cases are: beside the package, or under its prefix."""
import os
from pathlib import Path

PathLike = str | os.PathLike[str]

_HERE = Path(__file__).absolute().parent
_PREFIX = _HERE.parent.parent.parent.parent  # PREFIX/lib/python3/dist-packages/fsirom
_LIBRARY = "libfsirom.so.0"


def library() -> Path:
    for folder, pattern in ((_HERE, ""), (_PREFIX, "lib*/"), (_PREFIX, "lib/*/")):
        for path in sorted(folder.glob(pattern + _LIBRARY)):
            return path
    raise ImportError(f"{_LIBRARY} is not beside {_HERE}; install fsirom, or run `./run build` "
                      "and put build/python on PYTHONPATH")


def case_folder(case: PathLike) -> bytes:
    """A folder, or else the shipped case of that name."""
    name = os.fspath(case)
    if name and not os.path.isdir(name) and os.sep not in name:
        for shipped in (_HERE / "cases" / name, _PREFIX / "share/fsirom/cases" / name):
            if shipped.is_dir():
                return os.fsencode(shipped)
    return os.fsencode(name)
