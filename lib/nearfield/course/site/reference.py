"""The library's reference, from its docstrings.

They are written to be read in `help`, with |H|² and `names` as they are. That is nearly Markdown
and far from reStructuredText, so they go to Sphinx's Python directives as Markdown, not by autodoc.
"""

import functools
import importlib
import inspect
import re
from collections.abc import Iterator
from types import ModuleType
from typing import Any

PUBLIC = ("nearfield", "nearfield.paper", "nearfield.lesson")  # and the modules that these export
_DRAWINGS = ("nearfield.lesson.circuits", "nearfield.lesson.sketches")


def pages() -> dict[str, str]:
    """A page of Markdown for each public module, by its name in the site's source."""
    modules = [importlib.import_module(name) for name in (*PUBLIC, *_DRAWINGS)]
    modules += [
        item for each in modules for item in exported(each).values() if inspect.ismodule(item)
    ]
    return {f"api/{module.__name__}.md": _page(module) for module in modules}


def exported(module: ModuleType) -> dict[str, Any]:
    """What `__all__` names, or else the functions and classes that the module defines."""
    if hasattr(module, "__all__"):
        return {name: getattr(module, name) for name in module.__all__}
    own = (each for each in vars(module).items() if not each[0].startswith("_"))
    return {name: item for name, item in own if inspect.getmodule(item) is module}


def _page(module: ModuleType) -> str:
    name = module.__name__
    parts = [f"# {name}", f"```{{py:module}} {name}\n```", markdown(inspect.getdoc(module) or "")]
    for key, item in sorted(exported(module).items(), key=lambda each: each[0].lower()):
        if inspect.ismodule(item):
            parts.insert(3, f"{{py:mod}}`{item.__name__}` has a page of its own.")
        elif inspect.isclass(item):
            kind = "exception" if issubclass(item, BaseException) else "class"
            parts.append(_entry(kind, key, item, "\n\n".join(_members(item)), fence=5))
        elif callable(item):
            parts.append(_entry("function", key, item))
        else:
            parts.append(f"```{{py:data}} {key}\n:value: {_short(item)!r}\n```")
    return "\n\n".join(parts) + "\n"


def _members(owner: type) -> Iterator[str]:
    """The documented methods and properties, inherited ones too, that are this package's."""
    ours = [base for base in owner.__mro__ if base.__module__.startswith("nearfield")]
    for name in dict.fromkeys(name for base in ours for name in vars(base) if name[0] != "_"):
        member = inspect.getattr_static(owner, name)
        if isinstance(member, property | functools.cached_property):
            if inspect.getdoc(member):
                yield _entry("property", name, member)
        elif inspect.isroutine(member) and inspect.getdoc(getattr(owner, name)):
            kind = "classmethod" if isinstance(member, classmethod) else "method"
            yield _entry(kind, name, getattr(owner, name))


def _entry(kind: str, name: str, item: Any, more: str = "", fence: int = 4) -> str:
    signature = "" if kind in ("property", "exception") else _signature(item)
    body = markdown(inspect.getdoc(item) or "")
    return f"{'`' * fence}{{py:{kind}}} {name}{signature}\n\n{body}\n\n{more}\n{'`' * fence}"


def _signature(item: Any) -> str:
    """Without annotations: the text gives the units, and every number may be an array."""
    given = inspect.signature(item).parameters.values()
    shown = [each.replace(annotation=each.empty) for each in given if each.name != "self"]
    return re.sub(r"<factory>|<[^<>]* at 0x\w+>", "...", str(inspect.Signature(shown)))


def _short(value: Any) -> str:
    return text if len(text := repr(value)) < 60 else "..."


def markdown(docstring: str) -> str:
    r"""A docstring as Markdown: its examples as code, and its parameters as a list of terms.

    >>> markdown("Scale a*b.\n\nParameters\n----------\na, b : in m;\n    positive.")
    'Scale a\\*b.\n\n`a, b`\n: in m;\n    positive.'
    """
    blocks = []
    for block in docstring.split("\n\n"):
        text, prompt, example = block.partition(">>> ")
        if not text.startswith("    "):  # an indented formula is shown as it is
            text = re.sub(r"(`[^`]*`)|([*_$<\\\[])", lambda m: m[1] or "\\" + m[2], text)
            text = re.sub(r"\A(.+)\n-{3,}\n", r"**\1**\n\n", text).replace("**Parameters**", "")
            text = re.sub(r"(?m)^(\S[\w\\*, ]*) : ", _term, text).lstrip("\n")
        blocks += [text.rstrip(), f"```pycon\n{prompt}{example}\n```" * bool(prompt)]
    return "\n\n".join(filter(None, blocks))


def _term(match: re.Match[str]) -> str:
    return "\n`{}`\n: ".format(match[1].replace("\\", ""))
