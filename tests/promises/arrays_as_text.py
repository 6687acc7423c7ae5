"""Keep a results folder's numpy files as text, with no loss: `python arrays_as_text.py FOLDER`.

`hourly.npz` becomes `hourly.npz.json`, with a line for each array. `restore` undoes that.
"""

import json
import sys
from pathlib import Path

import numpy as np


def describe(array):
    if array.dtype == np.uint8:  # the bytes of a JSON text
        return {"text": array.tobytes().decode()}
    values = " ".join(text.removesuffix(".0") for text in array.ravel().astype(str))
    return {"dtype": array.dtype.str, "shape": array.shape, "values": values}


def rebuild(described):
    if "text" in described:
        return np.frombuffer(described["text"].encode(), np.uint8)
    values = np.array(described["values"].split())
    return values.astype(described["dtype"]).reshape(described["shape"])


def convert(folder):
    for path in list(folder.rglob("*.np[yz]")):
        arrays = dict(np.load(path)) if path.suffix == ".npz" else {"": np.load(path)}
        lines = [f'"{name}": {json.dumps(describe(array))}' for name, array in arrays.items()]
        Path(f"{path}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
        path.unlink()


def restore(folder):
    for path in list(folder.rglob("*.np[yz].json")):
        arrays = {name: rebuild(array) for name, array in json.loads(path.read_bytes()).items()}
        if (target := path.with_suffix("")).suffix == ".npz":
            np.savez_compressed(target, **arrays)
        else:
            np.save(target, arrays[""])
        path.unlink()


if __name__ == "__main__":
    convert(Path(sys.argv[1]))
