"""The base of every model object: fixed once made, and printed as the call that makes it."""

import inspect
from typing import Any, NoReturn, Self

import numpy as np

from ._comparable import Comparable


class Immutable(Comparable):
    def _set(self, **fields: Any) -> None:
        for name, value in fields.items():
            if isinstance(value, np.ndarray):
                value = value.copy()
                value.flags.writeable = False
            self.__dict__[name] = value

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        if not hasattr(self, name) and hasattr(self, "_set_parameters"):
            raise AttributeError(
                f"{type(self).__name__} is immutable: in __init__, store {name} with "
                f"self._set_parameters({name}={name})"
            )
        raise AttributeError(f"{type(self).__name__} is immutable: make a new one to change {name}")

    __delattr__ = __setattr__

    def __repr__(self) -> str:
        fields = (f"{k}={_brief(v)}" for k, v in vars(self).items() if not k.startswith("_"))
        return f"{type(self).__name__}({', '.join(fields)})"


class Model(Immutable):
    """An object that keeps each argument of its constructor, under that argument's name."""

    def replace(self, **changes: Any) -> Self:
        """Return a copy with these parameters changed, as in ``model.replace(q=3)``."""
        arguments = self._arguments()
        parts = [name for name, value in arguments.items() if isinstance(value, Model)]
        arguments |= {name: changes.pop(name) for name in list(changes) if name in arguments}
        for name in parts:  # a population hands on the parameters of its tuning and its noise
            known = arguments[name]._parameter_names() if isinstance(arguments[name], Model) else ()
            if handed := {key: changes.pop(key) for key in known if key in changes}:
                arguments[name] = arguments[name].replace(**handed)
        if changes:
            raise ValueError(
                f"{type(self).__name__} has no parameter {', '.join(changes)}; "
                f"it has {', '.join(self._parameter_names()) or 'none'}"
            )
        return self._remade(arguments)

    __replace__ = replace

    @classmethod
    def _forget_formulas(cls, base: type, definition: str, derived: list[str]) -> None:
        """If a subclass redefines a finished model, its parent's short cuts no longer hold."""
        inherited = getattr(super(cls, cls), definition)
        if definition in vars(cls) and not getattr(inherited, "__isabstractmethod__", False):
            for name in set(derived) - set(vars(cls)):
                setattr(cls, name, vars(base)[name])

    def _remade(self, arguments: dict[str, Any]) -> Self:
        if lost := set(inspect.signature(type(self)).parameters) - set(arguments):
            raise ValueError(
                f"{type(self).__name__} cannot be remade, since it does not keep its argument "
                f"{', '.join(sorted(lost))} under that name"
            )
        return type(self)(**arguments)

    def _arguments(self) -> dict[str, Any]:
        names = inspect.signature(type(self)).parameters
        return {name: getattr(self, name) for name in names if hasattr(self, name)}

    def _parameter_names(self) -> list[str]:
        own = self._arguments()
        parts = (value for value in own.values() if isinstance(value, Model))
        return [*own, *(name for part in parts for name in part._parameter_names())]


def _brief(value: object) -> str:
    if isinstance(value, float):
        return f"{value:g}"
    if not isinstance(value, np.ndarray):
        return repr(value)
    if value.ndim == 0:
        return f"{value.item():g}"
    if value.ndim > 1:
        return f"<array of shape {value.shape}>"
    if value.size > 6:
        first, second, last = map(_brief, value[[0, 1, -1]].tolist())
        return f"[{first}, {second}, ..., {last}; {value.size} values]"
    return f"[{', '.join(map(_brief, value.tolist()))}]"
