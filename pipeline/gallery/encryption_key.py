"""A gallery's key, and the seal that it opens."""

import base64
import re
import secrets

from ..errors import RidgematchError
from ..notices import Code, phrase
from .storage.seal import Checksums, Seal

_BYTES = 32
_SPELLING = re.compile(r"[A-Za-z0-9_-]{43}=?")


def new_key() -> str:
    """Random, in URL-safe base64."""
    return base64.urlsafe_b64encode(secrets.token_bytes(_BYTES)).decode()


class Key:
    """A key, or the lack of one. No message may repeat it."""

    def __init__(self, text: str | bytes | None, option: str = "key") -> None:
        self._option = f"{{{option}}}"  # the gap in which a front names it
        self._secret: bytes | None = None
        self._seal: Seal | None = None
        if text is None:
            return
        spelt = text.decode("latin-1") if isinstance(text, bytes) else text
        if not (isinstance(spelt, str) and _SPELLING.fullmatch(spelt.strip())):
            cause = phrase(f"{self._option} is not a key, which is 44 characters of base64")
            raise RidgematchError(cause, code=Code.BAD_KEY, remedy=phrase("{make_key} prints one"))
        self._secret = base64.urlsafe_b64decode(spelt.strip()[:43] + "=")

    def __bool__(self) -> bool:
        return self._secret is not None

    def new_seal(self) -> Seal:
        """Make a seal that no gallery has yet."""
        if self._secret is None:
            return Checksums()
        from .storage.encryption import SALT, Encryption

        return Encryption(self._secret, secrets.token_bytes(SALT))

    def seal_for(self, record: bytes) -> Seal:
        """Make the seal of a store with this record, or say why this key cannot open it."""
        if (seal := self._seal) is None or seal.record != record:
            self._seal = seal = self._derive(record)
        return seal

    def _derive(self, record: bytes) -> Seal:
        if self._secret is None and not record:
            return Checksums()
        if self._secret is None:
            remedy = phrase(f"give its key as {self._option}")
            raise RidgematchError("is encrypted", code=Code.MISSING_KEY, remedy=remedy)
        if not record:
            remedy = phrase(f"leave out {self._option}, or encrypt it with {{rekey}}")
            raise RidgematchError("is not encrypted", code=Code.WRONG_KEY, remedy=remedy)
        from .storage.encryption import SALT, Encryption

        if (seal := Encryption(self._secret, record[:SALT])).record != record:
            remedy = phrase(f"give the key that it was last encrypted with as {self._option}")
            raise RidgematchError("the key is wrong", code=Code.WRONG_KEY, remedy=remedy)
        return seal
