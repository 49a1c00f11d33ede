export const TOPOLOGIES = ["ring", "bidirectional-ring", "torus", "complete", "none"] as const;
export type Topology = (typeof TOPOLOGIES)[number];

/** Lists the islands that `island` sends its migrants to, in rising order. */
export function destinations(topology: Topology, islands: number, island: number): number[] {
  return neighbours(topology, islands, island, 1);
}

/** Lists the islands whose migrants `island` takes in, in rising order. */
export function sources(topology: Topology, islands: number, island: number): number[] {
  return neighbours(topology, islands, island, -1);
}

function neighbours(topology: Topology, islands: number, island: number, direction: 1 | -1): number[] {
  const along = (step: number): number => (island + step + islands) % islands;
  const others = (list: number[]): number[] => [...new Set(list)].filter((i) => i !== island).sort((a, b) => a - b);
  switch (topology) {
    case "none":
      return [];
    case "ring":
      return others([along(direction)]);
    case "bidirectional-ring":
      return others([along(1), along(-1)]);
    case "complete":
      return others(Array.from({ length: islands }, (_, i) => i));
    case "torus": {
      // The torus is the squarest grid that the islands fill. A prime number of them makes a single row.
      let rows = Math.floor(Math.sqrt(islands));
      while (islands % rows !== 0) rows--;
      const width = islands / rows;
      const beside = (step: number): number => island - (island % width) + ((island + step + width) % width);
      return others([beside(1), beside(-1), along(width), along(-width)]);
    }
  }
}
