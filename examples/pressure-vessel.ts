// What is the cheapest cylindrical tank, capped by hemispheres, that holds 750 cubic feet at 3,000 psi? Steel plate
// comes in sixteenths of an inch, so two fields are whole numbers. The least cost is 6059.714.
import { defineProblem } from "atoll-ga";

const SIXTEENTH = 0.0625;
const CUBIC_INCHES = 750 * 12 ** 3;

export default defineProblem({
  genome: {
    type: "mixed",
    fields: {
      shell: { type: "integer", lower: 1, upper: 99 },
      head: { type: "integer", lower: 1, upper: 99 },
      radius: { type: "real", lower: 10, upper: 200 },
      length: { type: "real", lower: 10, upper: 200 },
    },
  },
  goal: "minimize",
  // Material, forming and welding.
  fitness({ shell, head, radius, length }) {
    const [s, h] = [shell * SIXTEENTH, head * SIXTEENTH];
    return 0.6224 * s * radius * length + 1.7781 * h * radius ** 2 + 3.1661 * s ** 2 * length + 19.84 * s ** 2 * radius;
  },
  // Violations are added up, so the volume's is a share: in cubic inches it would drown the others.
  constraints: ({ shell, head, radius, length }) => [
    0.0193 * radius - shell * SIXTEENTH,
    0.00954 * radius - head * SIXTEENTH,
    1 - (Math.PI * radius ** 2 * (length + (4 / 3) * radius)) / CUBIC_INCHES,
  ],
  describe: ({ shell, head }) => ({ shellInches: shell * SIXTEENTH, headInches: head * SIXTEENTH }),
  settings: { algorithm: "auto", maxEvaluations: 50_000 },
});
