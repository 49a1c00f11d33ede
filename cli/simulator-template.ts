// This template of `atoll init` drives a program that reads a deck and writes a file. Its fields are JSON as well as TypeScript.

const DECK = `* A wing section. atoll fills in the values for each evaluation.
WIDTH {{width}}
ANGLE {{angle:10.4f}}
`;

const SOLVER = `# A stand-in for your simulator. It reads a deck, writes results.txt, and fails on some designs.
import sys

deck = dict(line.split() for line in open(sys.argv[1]) if not line.startswith("*"))
width, angle = float(deck["WIDTH"]), float(deck["ANGLE"])
print("meshing")
if width < 0.7 and angle > 30:
    print("the mesh did not converge")
    sys.exit(1)
with open("wing.mesh", "w") as mesh:
    print(round(400 * width), "cells", file=mesh)
with open("results.txt", "w") as results:
    print(f"DRAG = {1 + (width - 1.3) ** 2 + ((angle - 12) / 20) ** 2:.6g}", file=results)
    print(f"LIFT = {width * angle / 10:.6g}", file=results)
`;

/** Gives the problem's fields, and the name and the text of each file beside it. */
export function simulatorFiles(stem: string): { fields: string; files: [string, string][] } {
  const [deck, solver] = [`${stem}-deck.tpl`, `${stem}-solver.py`];
  const fields = String.raw`  // What to search for: here, two numbers within inclusive bounds.
  "genome": { "type": "real", "names": ["width", "angle"], "lower": [0.5, 0], "upper": [2, 40] },

  // The simulator, which runs without a shell in a clean folder. An argument may hold a gene, such as {{width}}.
  "command": ["python3", ${JSON.stringify(solver)}],
  "args": ["wing.in"],
  // What else it needs in that folder: files and folders beside this file.
  "files": [],
  // The file to write for each evaluation, and its template.
  "templates": { "wing.in": ${JSON.stringify(deck)} },

  // Each output is the part in parentheses of the pattern's last match. Without "file" it is in standard output.
  "read": {
    "drag": { "file": "results.txt", "pattern": "DRAG = *(\\S+)" },
    "lift": { "file": "results.txt", "pattern": "LIFT = *(\\S+)" }
  },
  "objectives": { "drag": "minimize" },
  "subjectTo": { "lift": { "min": 2 } },
  // More files to keep from the best and the failed evaluations.
  "keep": ["*.mesh"],

  // Flags override these. The timeout is in seconds.
  "settings": { "algorithm": "auto", "maxEvaluations": 60, "timeout": 600, "cache": true }`;
  return {
    fields,
    files: [
      [deck, DECK],
      [solver, SOLVER],
    ],
  };
}
