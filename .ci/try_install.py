"""Installs Centrode into a clean environment outside the checkout, and uses it as a stranger would.

Usage: try_install.py wheel | sdist | git | oldest

`oldest` installs the wheel with every dependency at its lower bound, and runs the tests there too.
"""

import json
import subprocess
import sys
import tempfile
import tomllib
import urllib.request
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def run(*command: object, cwd: Path) -> None:
    done = subprocess.run([*map(str, command)], cwd=cwd, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stdout[-6000:]}{done.stderr[-6000:]}")


def requirements(way: str, scratch: Path) -> list[str]:
    if way == "git":
        return [f"git+{ROOT.as_uri()}"]
    run(sys.executable, "-m", "build", "--outdir", scratch / "dist", ROOT, cwd=scratch)
    package = str(next((scratch / "dist").glob("*.tar.gz" if way == "sdist" else "*.whl")))
    if way != "oldest":
        return [package]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [f"{package}[test]", *(need.replace(">=", "==") for need in project["dependencies"])]


def use(centrode: Path, folder: Path) -> None:
    run(centrode, "new", "table", cwd=folder)
    run(centrode, "build", "table.toml", "--formats", "all", cwd=folder)
    assert json.loads((folder / "out/table/report.json").read_bytes())["ok"]
    command = [str(centrode), "studio", "table.toml", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as studio:
        try:
            assert studio.stdout is not None
            address = next(word for word in studio.stdout.readline().split() if "://" in word)
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"class Player" in direct.open(f"{address}static/player.js", timeout=60).read()
            design = json.load(direct.open(f"{address}api/start", timeout=60))["design"]
            headers = {"Content-Type": "application/json"}
            build = urllib.request.Request(
                f"{address}api/build", json.dumps(design).encode(), headers
            )
            assert json.load(direct.open(build, timeout=120))["ok"]
        finally:
            studio.terminate()


def main(way: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        venv.create(scratch / "env", with_pip=True)
        scripts = scratch / "env" / ("Scripts" if sys.platform == "win32" else "bin")
        run(scripts / "python", "-m", "pip", "install", *requirements(way, scratch), cwd=scratch)
        folder = scratch / "my designs é"
        folder.mkdir()
        use(scripts / "centrode", folder)
        if way == "oldest":
            run(
                scripts / "pytest",
                "-qrf",
                "--tb=short",
                "--disable-warnings",
                "-n2",
                ROOT / "tests",
                cwd=folder,
            )
    print(f"Installed as {way}: new, build and studio work.")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
