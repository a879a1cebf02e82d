"""One tool's work in a process of its own. Prints the seconds that each call took, as JSON.

Imports are outside the timed call for both tools.
"""

import json
import sys
import time
from tempfile import TemporaryDirectory


def centrode(design: str) -> list[float]:
    from centrode.pipelines import build, load

    seconds = []
    for _ in range(10):
        start = time.perf_counter()
        assert build(load(design)).ok
        seconds.append(time.perf_counter() - start)
    return seconds[1:]  # the first call imports the mechanism's pipeline


def ncgears(radius: str, teeth: str, module: str) -> list[float]:
    from ncgears import generate_from_centrode

    with TemporaryDirectory() as folder:
        start = time.perf_counter()
        pair = generate_from_centrode(
            radius, teeth=int(teeth), module=float(module), output_directory=folder
        )
        seconds = time.perf_counter() - start
        pair.export_dxf(f"{folder}/pair.dxf")
    return [seconds]


if __name__ == "__main__":
    tool, *arguments = sys.argv[1:]
    print(json.dumps({"centrode": centrode, "ncgears": ncgears}[tool](*arguments)))
