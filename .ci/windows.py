"""Runs every command of the Windows binary under Wine, and holds it against the one on PATH.

Both must print the same, exit alike, and write the same files. Usage: windows.py UNRAVEL.EXE
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LINK = (ROOT / "tests/formats/v1.link").read_text().strip()
DEEP = "(a." * 990 + "0" + " | b)" * 990

# Each is an exit code and its arguments. Later ones read what earlier ones wrote.
COMMANDS = [
    (0, "--version"),
    (0, "examples"),
    (0, "run", "a.b | 'a.c", "--do", "tau; b; undo b"),
    (0, "run", "hyman", "--random", "60", "--seed", "7", "--backward", "0.3", "--save", "my run.run"),
    (0, "run", "my run.run", "--json"),
    (0, "run", "handshake", "--do", "tau; undo", "--rules", "ccsk", "--latex", "-o", "run.tex"),
    (0, "run", "übung/café.ccs", "--do", "münze"),
    (0, "run", "-", "--summary"),
    (0, "run", DEEP, "--do", "a; a", "--summary"),
    (0, "net", "philosophers", "--do", "tau@1", "-o", "net.svg"),
    (0, "net", "handshake", "-o", "net.svg"),
    (0, "net", "handshake", "-o", "net.pnml"),
    (0, "explore", "net.pnml", "--markings"),
    (0, "explore", "peterson", "--minimise", "--format", "aut"),
    (0, "causes", "fork", "--do", "tau; b; d", "--format", "dot"),
    (0, "events", "or-causality", "--json"),
    (0, "verify", "a.b | 'a.c"),
    (1, "check", "mutex", "--json"),
    (1, "compare", "a | b", "a.b + b.a", "--by", "all"),
    (3, "explore", "spawn", "--max-states", "20"),
    (0, "link", "my run.run", "--page", "https://example.org/", "-o", "answer.txt"),
    (0, "run", "answer.txt", "--summary"),
    (0, "learn", "--new", "tea.lesson"),
    (2, "learn", "--new", "tea.lesson"),
    (0, "learn", "tea.lesson", "--check", LINK),
    (0, "sheet", "--new", "my.sheet"),
    (0, "sheet", "protocol", "--student", "Zoë", "-o", "handout.sheet"),
    (0, "sheet", "reversibility", "--test"),
    (0, "mark", "week3.sheet", "handins.zip", "--students", "week3-class.csv", "-o", "marks.csv"),
    (0, "mark", "week3.sheet", "week3", "--students", "week3-class.csv", "--json"),
    (0, "completions", "powershell"),
    (0, "man"),
    (0, "licences"),
    (2, "run", "a.("),
    (2, "handshake"),
]


def sitting(program):
    """The outcome of each command, and the files at the end."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "übung").mkdir()
        (folder / "übung/café.ccs").write_bytes("Café = münze.Café;\r\n".encode("utf-16"))
        for file in ("week3.sheet", "week3-class.csv"):
            shutil.copy(ROOT / "tests/cases" / file, folder)
        shutil.copytree(ROOT / "tests/cases/week3", folder / "week3")
        shutil.make_archive(str(folder / "handins"), "zip", ROOT / "tests/cases/week3")
        outcomes = []
        for code, *arguments in COMMANDS:
            done = subprocess.run(program + arguments, cwd=folder, input=b"a | b\r\n", capture_output=True)
            assert done.returncode == code, f"{program} {arguments}: {done}"
            outcomes.append((done.stdout.decode(), done.stderr.decode()))
        return outcomes, {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


expected, expected_files = sitting(["unravel"])
outcomes, files = sitting(["wine", str(Path(sys.argv[1]).resolve())])
for command, ours, theirs in zip(COMMANDS, expected, outcomes):
    assert ours == theirs, f"{command}:\n{ours}\n{theirs}"
assert files == expected_files
print(f"{len(COMMANDS)} commands and {len(files)} files are the same under Wine")
