"""Describe the public API. Run this against a release to record what later ones must keep."""

import ast
import inspect
import json
import pkgutil
from importlib import import_module


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        f"{p.kind.name} {p.name}" + ("" if p.default is p.empty else f"={p.default!r}")
        for p in found
        if not p.name.startswith("_")
    ]


def members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("neurolib")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    return {n: parameters(getattr(cls, n, None)) for n in sorted(names) if not n.startswith("_")}


def public_modules():
    import neurolib

    names = ["neurolib", *(m.name for m in pkgutil.walk_packages(neurolib.__path__, "neurolib."))]
    return [import_module(name) for name in names if "._" not in name]


def offered(module):
    """Return a module's `__all__`. In version 0.2 most had none, and offered all they defined."""
    if hasattr(module, "__all__"):
        return module.__all__
    names = []
    for node in ast.parse(inspect.getsource(module)).body:
        targets = getattr(node, "targets", [getattr(node, "target", node)])
        names += [getattr(t, "id", None) or getattr(t, "name", "_") for t in targets]
    return [name for name in names if not name.startswith("_")]


def describe():
    found = {}
    for module in public_modules():
        for name in offered(module):
            path, value = f"{module.__name__}:{name}", getattr(module, name)
            ours = getattr(value, "__module__", "").startswith("neurolib")
            found[path] = parameters(value) if ours else None
            if inspect.isclass(value) and ours:
                found |= {f"{path}.{n}": described for n, described in members(value).items()}
    return found


if __name__ == "__main__":
    lines = (
        f"{json.dumps(name)}: {json.dumps(value)}" for name, value in sorted(describe().items())
    )
    print("{\n" + ",\n".join(lines) + "\n}")
