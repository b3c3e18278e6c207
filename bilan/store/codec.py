"""The library's values as bytes, and back. Equal values give equal bytes, and reading runs no stored code.

A value is a JSON tree, zipped with its large arrays (.npy) and its tables (.parquet).

An object is written with the hash of its class's code. A task may call a method of a class that it never imports, as a
projection does those of a ring-fenced fund, and its key must change when that method does.
"""

import dataclasses
import datetime
import importlib
import io
import json
import zipfile
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from bilan.fingerprint import source_hash

_LARGEST_INLINE = 512


def encode(value: Any) -> bytes:
    members: dict[str, bytes] = {}
    tree = _pack(value, members)
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in {"value.json": json.dumps(tree).encode(), **members}.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0  # or Windows would write other bytes
            archive.writestr(entry, content)
    return output.getvalue()


def decode(content: bytes) -> Any:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _unpack(json.loads(archive.read("value.json")), archive)


def _pack(value: Any, members: dict[str, bytes]) -> Any:
    """A scalar stands for itself, and anything else is a list that starts with its tag."""

    def member(suffix: str, content: bytes) -> list[str]:
        name = f"{len(members)}.{suffix}"
        members[name] = content
        return [suffix, name]

    def record(fields: dict[str, Any]) -> list[Any]:
        kind = type(value)
        return [
            "record",
            kind.__module__,
            kind.__qualname__,
            source_hash(kind.__module__)[:16],
            {name: _pack(item, members) for name, item in fields.items()},
        ]

    match value:
        case np.generic():
            return value.item()
        case None | bool() | int() | float() | str():
            return value
        case bytes():
            return member("bytes", value)
        case datetime.date():
            return ["date", value.isoformat()]
        case np.ndarray() if value.size <= _LARGEST_INLINE:
            return ["array", value.dtype.str, value.shape, value.ravel().tolist()]
        case np.ndarray() if value.ndim == 2 and (value == value[:, :1]).all():
            return ["repeated", _pack(value[:, 0], members), value.shape[1]]
        case np.ndarray():
            output = io.BytesIO()
            np.save(output, np.ascontiguousarray(value), allow_pickle=False)
            return member("npy", output.getvalue())
        case pd.DataFrame():
            return member("parquet", value.to_parquet())
        case list() | tuple():
            return ["list" if isinstance(value, list) else "tuple", [_pack(item, members) for item in value]]
        case dict():
            return ["dict", [[key, _pack(item, members)] for key, item in value.items()]]
        case BaseModel():
            return record(dict(value))
        case _ if dataclasses.is_dataclass(value):
            return record({field.name: getattr(value, field.name) for field in dataclasses.fields(value)})
    raise TypeError(f"a {type(value).__name__} cannot be stored")


def _unpack(tree: Any, archive: zipfile.ZipFile) -> Any:
    match tree:
        case ["bytes", name]:
            return archive.read(name)
        case ["date", text]:
            return datetime.date.fromisoformat(text)
        case ["array", dtype, shape, items]:
            return np.array(items, dtype).reshape(shape)
        case ["repeated", column, count]:
            return np.repeat(_unpack(column, archive)[:, None], count, axis=1)
        case ["npy", name]:
            return np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
        case ["parquet", name]:
            return pd.read_parquet(io.BytesIO(archive.read(name)))
        case ["list" | "tuple" as tag, items]:
            return (list if tag == "list" else tuple)(_unpack(item, archive) for item in items)
        case ["dict", items]:
            return {key: _unpack(item, archive) for key, item in items}
        case ["record", module, name, _, fields]:
            return _record(module, name, {field: _unpack(item, archive) for field, item in fields.items()})
    return tree


def _record(module: str, name: str, fields: dict[str, Any]) -> Any:
    kind: Any = getattr(importlib.import_module(module), name) if module.startswith(("bilan.", "schemas.")) else None
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        return kind.model_construct(**fields)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return kind(**fields)
    raise TypeError(f"{module}.{name} is not one of bilan's values")
