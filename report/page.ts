// A page is plain data. Reports and the dashboard make one, and the script in browser/ draws it.

export type Tone = "good" | "warn" | "bad" | "plain";

/** A cell is text, a coloured badge, or a link within the page. */
export type Cell = string | { text: string; tone: Tone } | { text: string; hash: string; current?: boolean };

/** A colour is an index into the palette, or one of two greys. */
export type Colour = number | "ink" | "faint";

export interface Layer {
  /** "ticks" stand on the bottom edge at each x, a "band" runs from y to `upper`, and "boxes" sum up the y of each x. */
  kind: "bars" | "lines" | "path" | "points" | "rules" | "ticks" | "band" | "boxes";
  x?: readonly (number | string)[];
  y?: readonly (number | null)[];
  upper?: readonly (number | null)[];
  /** Where one layer holds many lines, this gives the number of points in each. */
  lengths?: number[];
  /** Layers with the same label share an entry in the legend. */
  label?: string;
  colour: Colour;
  /** The pattern picks the dashes or the symbol, so that colour is never the only difference. 0 is solid, or round. */
  pattern?: number;
  /** A stepped line holds each value until the next. */
  stepped?: boolean;
}

export interface Axis {
  label?: string;
  /** If this is set, to true or to false, the reader can switch the y axis between a linear and a log scale. */
  log?: boolean;
  ticks?: number[];
}

export interface Figure {
  kind: "figure";
  x: Axis;
  y: Axis;
  layers: Layer[];
}

export interface Ring {
  kind: "ring";
  nodes: { name: string; lost: boolean }[];
  /** `node` is an index into `nodes`, or -1 for an island that has no node. */
  islands: { node: number; epoch: number; best: string }[];
  routes: [from: number, to: number][];
}

export interface Table {
  kind: "table";
  /** In a table with no head, the first cell of each row names the row. */
  head?: string[];
  rows: Cell[][];
  /** These columns are set flush right. */
  right?: number[];
  /** The rows of a flowing table may be laid out in several columns. */
  flowing?: boolean;
}

export interface Downloads {
  kind: "downloads";
  /** `content` is gzipped, in base64. */
  files: { label: string; name: string; content: string }[];
}

export type Content = Figure | Ring | Table | Downloads | { kind: "code"; text: string };

export type Card = Content & { title: string; note?: string; wide?: boolean };

export type Block =
  | Card
  | { kind: "heading"; text: string; detail: string; badge?: Cell }
  | { kind: "headline"; figures: [label: string, value: string][] }
  | { kind: "notice"; text: string; tone: Tone };

export interface Page {
  title: string;
  /** The page shows its kind at the top, after the name atoll. */
  kind: "report" | "dashboard";
  blocks: Block[];
}
