"""WSQ, the FBI's wavelet format.

The decoder is C code that trusts its input, so it runs in a process of its own, where a damaged
file can cost no more than an error.
"""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ...errors import RidgematchError
from ..limits import check_image_size

WSQ_MAGIC = b"\xff\xa0\xff"
_FRAME, _END = b"\xff\xa2", b"\xff\xa1"
_PATIENCE = 60  # seconds
_DECODER = (
    "import sys; sys.path.append(sys.argv[1]); import _wsq;"
    "sys.stdout.buffer.write(bytes(_wsq.decompress(sys.stdin.buffer.read())[0]))"
)


def decode_wsq(data: bytes) -> tuple[np.ndarray, float]:
    """The pixels, and the PPI of the NIST comment, which is -1 when unknown."""
    width, height = _size(data)
    check_image_size(width, height)
    if _END not in data[-4096:]:
        raise ValueError("WSQ without its end marker")
    decoder = find_spec("_wsq")
    if decoder is None or decoder.origin is None:
        raise RidgematchError("reading WSQ needs the wsq package: pip install wsq")
    command = [sys.executable, "-I", "-S", "-c", _DECODER, str(Path(decoder.origin).parent)]
    result = subprocess.run(
        command, input=data, capture_output=True, timeout=_PATIENCE, check=False
    )
    if result.returncode or len(result.stdout) != width * height:
        raise ValueError("WSQ data that cannot be decoded")
    ppi = re.search(rb"NIST_COM[^\xff]*?\nPPI (-?\d{1,6})", data[:4096])
    return np.frombuffer(result.stdout, np.uint8).reshape(height, width), float(
        ppi[1] if ppi else -1
    )


def _size(data: bytes) -> tuple[int, int]:
    at = 2
    while data[at : at + 2] != _FRAME:
        if data[at : at + 1] != b"\xff":
            raise ValueError("WSQ without a frame header")
        at += 2 + int.from_bytes(data[at + 2 : at + 4])
    return int.from_bytes(data[at + 8 : at + 10]), int.from_bytes(data[at + 6 : at + 8])
