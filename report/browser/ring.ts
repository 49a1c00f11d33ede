import * as Plot from "@observablehq/plot";
import type { Ring } from "../page.js";
import { plural } from "../text.js";
import { colourOf, type Key, plot, symbolOf } from "./style.js";

const HEIGHT = 300;
const MOST_KEYS = 12;
const MOST_LABELLED = 8;

export function ringKeys({ nodes, islands }: Ring): Key[] {
  const homes = new Set(islands.map(({ node }) => node));
  const keys = nodes.map(
    ({ name, lost }, i): Key => ({
      label: lost ? `${name} (lost)` : name,
      layers: [{ kind: "points", colour: lost ? "faint" : i, pattern: i }],
    }),
  );
  return keys.filter((_, i) => homes.has(i)).slice(0, MOST_KEYS);
}

/** Draws the islands clockwise from the top, each with its node's colour and symbol. */
export function drawRing({ nodes, islands, routes }: Ring, width: number): SVGSVGElement {
  const count = islands.length;
  const labelled = count <= MOST_LABELLED;
  const radius = count === 1 ? 0 : Math.min(HEIGHT / 2 - (labelled ? 58 : 16), width / 2 - (labelled ? 96 : 16));
  const r = Math.max(2.5, Math.min(10, (1.8 * radius) / count || 14));
  const data = islands.map((island, i) => {
    const [across, up] = [Math.sin((2 * Math.PI * i) / count), Math.cos((2 * Math.PI * i) / count)];
    const node = nodes[island.node];
    const home = node ? `${node.name}${node.lost ? " (lost)" : ""}` : "no node";
    return { ...island, i, across, up, x: radius * across, y: radius * up, home, away: !node || node.lost };
  });
  type Place = (typeof data)[number];
  const label = (place: Place): Plot.Markish => {
    const { i, across, up, epoch, best, home } = place;
    const side = Math.abs(across) > 0.1;
    return Plot.text([place], {
      ...{
        x: "x",
        y: "y",
        dx: side ? Math.sign(across) * (r + 8) : 0,
        dy: side ? -12 * up : -Math.sign(up) * (r + 26),
      },
      textAnchor: side ? (across > 0 ? "start" : "end") : "middle",
      text: () => `${i} on ${home}\nepoch ${epoch}\n${best}`,
      lineWidth: Math.max(7, (width / 2 - radius - 20) / 12),
      lineHeight: 1.15,
      textOverflow: "ellipsis",
    });
  };
  return plot({
    width,
    height: HEIGHT,
    margin: 0,
    axis: null,
    x: { domain: [-width / 2, width / 2] },
    y: { domain: [-HEIGHT / 2, HEIGHT / 2] },
    color: { type: "identity" },
    symbol: { type: "identity" },
    marks: [
      Plot.arrow(routes, {
        ...{ x1: ([from]) => data[from].x, y1: ([from]) => data[from].y },
        ...{ x2: ([, to]) => data[to].x, y2: ([, to]) => data[to].y },
        ...{ bend: Math.min(40, 180 / count), inset: r + 3, stroke: "var(--faint)", headLength: 7 },
      } as Plot.ArrowOptions),
      Plot.dot(data, {
        ...{ x: "x", y: "y", r, ariaDescription: "islands" },
        fill: ({ away, node }: Place) => colourOf(away ? "faint" : node),
        symbol: ({ node }: Place) => symbolOf(Math.max(0, node)),
      }),
      Plot.dot(
        data.filter(({ away, node }) => away && node >= 0),
        { x: "x", y: "y", r, symbol: "times", stroke: "var(--bad)", strokeWidth: r / 3 },
      ),
      labelled ? data.map(label) : Plot.text([plural(count, "island")], { frameAnchor: "middle", fontSize: 16 }),
      Plot.tip(
        data,
        Plot.pointer({
          ...{ x: "x", y: "y", fill: "var(--card)" },
          title: ({ i, home, epoch, best }: Place) => `island ${i} on ${home}\nepoch ${epoch}\nbest ${best}`,
        }),
      ),
    ],
  });
}
