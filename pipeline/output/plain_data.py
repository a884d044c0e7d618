"""What all public results have in common: a form of plain data, for JSON or a task queue."""

import math
from typing import Any, TypeVar

from ..errors import RidgematchError
from ..notices import Code

Json = dict[str, Any]


class Result:
    """A result that is given its members as it is made, by `described`."""

    def to_dict(self) -> Json:
        """Give the members that the command prints as JSON, as plain data.

        Returns
        -------
        Json
            A new dict of nothing but dicts, lists, strings, numbers, booleans and None. Advice in
            its warnings names arguments, where the command's names flags.

        Raises
        ------
        RidgematchError
            If an earlier release pickled this result, without those members.
        """
        if "_members" not in vars(self):
            raise RidgematchError("this result was made without its members", code=Code.BAD_OPTION)
        return plain(vars(self)["_members"])


AnyResult = TypeVar("AnyResult", bound=Result)


def described(result: AnyResult, members: Json) -> AnyResult:
    """They are no field, so that `dataclasses.asdict` and equality see only the documented ones."""
    vars(result)["_members"] = members
    return result


def plain(value: Any) -> Any:
    """Copy data into the very types that JSON has. What is not finite becomes None."""
    if isinstance(value, dict):
        return {str(key): plain(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, str) else value
