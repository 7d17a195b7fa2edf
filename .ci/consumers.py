"""Hands the exports of the `unravel` on the PATH to Graphviz, pdflatex and SNAKES."""

import json
import subprocess
import xml.etree.ElementTree as xml
from pathlib import Path

import snakes.pnml
from snakes.nets import StateGraph

ODD_NET = """<pnml><net id="n">
  <place id="p"><name><text>&lt;b&gt; &amp; "\\N" 50% $_{~^#} é ß λ 茶</text></name>
    <initialMarking><text>1</text></initialMarking></place>
  <transition id="t"><name><text>\\end{document}</text></name></transition>
  <arc id="a" source="p" target="t"/>
</net></pnml>"""

FINITE = [
    ["handshake"],
    ["handshake", "--do", "tau; b"],
    ["choice", "--do", "a"],
    ["restriction"],
    ["two-chances", "--do", "a; tau"],
    ["(a | b)[c/a] + thé_1?#^'.'x-y", "--do", "c"],
    ["odd.pnml", "--do", "t"],
    ["Δ = aØ.œ.ł.ą.ș.ά.a''; Δ", "--do", "aØ; œ"],
]
INFINITE = [["recursion", "--do", "'b; tau"], ["vending", "--random", "6", "--seed", "1"]]

ODD_SHEET = r"""unravel sheet 1
title \input{/etc/passwd} 100% & ^_^ $x$ Łódź “so”
question a_1
task [x] Is `'a \ {b} ~ #c` ≈ τ.茶? An odd ` quote, \end{document} and ^^5c.
hint <a> -- !` }{
graph 'say("\\} % é")
"""


def run(*command, given=None):
    done = subprocess.run(command, input=given, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, f"{command}\n{done.stdout[-1500:]}{done.stderr}"
    return done


def graphviz(text):
    assert run("dot", "-Tsvg", given=text).stderr == ""


def pdflatex(text):
    """Alone, and inside a document."""
    Path("part.tex").write_text(text, encoding="utf-8")
    Path("whole.tex").write_text(
        r"\documentclass{article}\usepackage{tikz}\begin{document}x \input{part}\end{document}"
    )
    for name in ("part", "whole"):
        run("pdflatex", "-halt-on-error", "-interaction=nonstopmode", name)


def markings(pnml):
    graph = StateGraph(snakes.pnml.loads(pnml))
    graph.build()
    return len(graph)


Path("odd.pnml").write_text(ODD_NET, encoding="utf-8")
for model in FINITE + INFINITE:
    for command in ("net", "causes"):
        export = lambda format: run("unravel", command, *model, "--format", format).stdout
        graphviz(export("dot"))
        pdflatex(export("tikz"))
        xml.fromstring(export("svg"))
    graphviz(run("unravel", "explore", model[0], "--format", "dot").stdout)
    if not model[0].endswith(".pnml"):
        pdflatex(run("unravel", "run", *model, "--latex").stdout)
        for calculus in ("ccs", "ccsk", "rccs"):
            pdflatex(run("unravel", "run", *model, "--rules", calculus, "--latex").stdout)
    pdflatex(run("unravel", "net", *model, "--near", "--short", "--format", "tikz").stdout)
for model in FINITE:
    export = lambda format: run("unravel", "explore", model[0], "--markings", "--format", format)
    graphviz(export("dot").stdout)
    pdflatex(export("tikz").stdout)
    xml.fromstring(export("svg").stdout)
    ours = json.loads(run("unravel", "verify", model[0], "--json").stdout)["markings"]
    theirs = markings(run("unravel", "net", *model, "--format", "pnml").stdout)
    assert ours == theirs, f"{model}: {ours} markings, and SNAKES finds {theirs}"
Path("odd.sheet").write_text(ODD_SHEET, encoding="utf-8")
for sheet in ("odd.sheet", "bisimilarity", "protocol", "reversibility"):
    run("unravel", "sheet", sheet, "--student", "s_1#%", "-o", "handout.tex")
    pdflatex(Path("handout.tex").read_text(encoding="utf-8"))
print("Graphviz, pdflatex and SNAKES accept the exports.")
