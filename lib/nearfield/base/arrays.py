"""The types of arrays, and of fields that take any array-like and read as an array."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike, NDArray

Real = NDArray[np.floating[Any]]
Complex = NDArray[Any]  # numpy's stubs take many a complex product for real
Index = NDArray[np.intp]
Mask = NDArray[np.bool_]

_Given = TypeVar("_Given")
_Kept = TypeVar("_Kept")


class Converted(Generic[_Given, _Kept]):
    """Tells a type checker that a dataclass takes one type for this field, and keeps another."""

    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: object) -> _Kept: ...
        def __set__(self, instance: object, value: _Given) -> None: ...


Reals = Converted[ArrayLike, Real]
Complexes = Converted[ArrayLike, Complex]


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def frozen(cls: type[_Kept]) -> type[_Kept]:
    """A frozen dataclass with such fields. mypy honours them under a decorator of our own only."""
    return dataclass(frozen=True, eq=False)(cls)


def default(value: object) -> Any:
    """The default of such a field, as a caller would give it."""
    return value
