// A page is plain data. Reports and the dashboard make one, and the script in browser/ draws it.

export type Tone = "good" | "warn" | "bad" | "plain";

/** A cell is text, a coloured badge, or a link within the page. */
export type Cell = string | { text: string; tone: Tone } | { text: string; hash: string; current?: boolean };

/** A colour is an index into the palette, one of two greys, or the red of a failure. */
export type Colour = number | "ink" | "faint" | "bad";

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
  /** Points have this radius, where it should not follow from their number. */
  radius?: number;
  /** Each point has this text when it is pointed at, in place of its coordinates. An empty list turns that off. */
  tips?: readonly string[];
}

export interface Axis {
  label?: string;
  /** If this is set, to true or to false, the reader can switch the y axis between a linear and a log scale. */
  log?: boolean;
  ticks?: number[];
  /** The values 0, 1 and so on of an x axis stand for these names, and points may lie a little to either side. */
  levels?: string[];
}

export interface Figure {
  kind: "figure";
  x: Axis;
  y: Axis;
  layers: Layer[];
}

/** Small figures stand side by side, and share a y axis and a legend. */
export interface Multiples {
  kind: "multiples";
  y: Axis;
  panels: Pick<Figure, "x" | "layers">[];
}

/** Each line is one evaluation, and crosses every axis. The lines go from the best to the worst. */
export interface Parallel {
  kind: "parallel";
  /** A place runs from 0 to 1. */
  axes: { label: string; places: number[]; ticks: [place: number, text: string][] }[];
  /** The lines fall into these groups, in order. */
  groups: { label: string; colour: Colour; lines: number }[];
}

/** A front is drawn as a scatter for each pair of its axes, in which the reader can pick a member. */
export interface Front {
  kind: "front";
  axes: Axis[];
  /** The members, and other evaluations, each have a value for each axis. */
  points: (number | null)[][];
  others: (number | null)[][];
  balanced: number;
  /** Each member has a text in `details` for each of the `fields`. */
  fields: string[];
  details: string[][];
}

/** Shares from 0 to 1 are drawn as bars, each with a range. */
export interface Shares {
  kind: "shares";
  label: string;
  rows: { name: string; share: number; low: number; high: number }[];
}

export interface Timeline {
  kind: "timeline";
  label: string;
  lanes: string[];
  /** `fill` is the share of its lane's height that a bar takes. */
  series: {
    label: string;
    colour: Colour;
    bars: [lane: number, from: number, to: number, fill: number, tip: string][];
  }[];
  /** A time when nothing ran has been left out at each of these. */
  cuts: number[];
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
  /** A click on a column's head sorts by that column. */
  sortable?: boolean;
  /** These columns hold long text, which may take several lines. */
  wrapped?: number[];
}

export interface Downloads {
  kind: "downloads";
  /** `content` is gzipped, in base64. */
  files: { label: string; name: string; content: string }[];
}

export type Drawing = Figure | Front | Multiples | Parallel | Shares | Timeline | Ring;

export type Content = Drawing | Table | Downloads | { kind: "code" | "text"; text: string };

export type Card = Content & { title: string; note?: string; wide?: boolean };

export type Block =
  | Card
  | { kind: "heading"; text: string; detail: string; badge?: Cell }
  | { kind: "headline"; figures: [label: string, value: string][] }
  | { kind: "verdict"; label?: string; text: string; detail: string }
  | { kind: "notice"; text: string; tone: Tone };

export interface Page {
  title: string;
  /** The page shows its kind at the top, after the name atoll. */
  kind: "report" | "dashboard";
  blocks: Block[];
}
