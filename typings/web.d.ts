// The data that Python hands to the pages.

// From export/views/scene.py. Its y axis points down, as SVG's does.

/** Left, top, width and height. */
type Box = [number, number, number, number];

interface SeriesData {
  name: string;
  style: "line" | "dashed" | "dots" | "marked" | "points";
  /** A gap in the curve is null. */
  x: (number | null)[];
  y: (number | null)[];
}

interface PlotData {
  title: string;
  xLabel: string;
  yLabel: string;
  followsInput: boolean;
  trueShape: boolean;
  series: SeriesData[];
}

interface BodyData {
  part: number;
  track: number;
  mount: number[][];
  view: number[][];
  /** A flexible body's centre line, in some of the rows. */
  paths?: number[][];
  /** Of a cylinder that is not seen along its axis. */
  silhouette?: string;
}

interface PartData {
  name: string;
  fill: string;
  outline: string;
  pitch: string;
  marks: string;
  /** Each tooth, coloured by the stress in its root. */
  stresses: { outline: string; fill: string; label: string }[];
}

interface Scene {
  input: number[];
  bounds: Box;
  parts: PartData[];
  tracks: { angle: number[]; x: number[]; y: number[]; wrap: number | null }[];
  bodies: BodyData[];
  plots: PlotData[];
}

// From studio/app.py.

// biome-ignore lint/suspicious/noExplicitAny: a design's values are whatever its text says
type Value = any;
type KeyPath = (string | number)[];

/** A node of a design's JSON Schema, with the hints that pipelines/design/keys.py adds. */
interface Schema {
  $defs?: Record<string, Schema>;
  $ref?: string;
  anyOf?: Schema[];
  oneOf?: Schema[];
  type?: string;
  title?: string;
  description?: string;
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  prefixItems?: Schema[];
  minItems?: number;
  enum?: string[];
  const?: Value;
  default?: Value;
  examples?: Value[];
  unit?: string;
  slider?: [number, number];
  file?: boolean;
  first_only?: string[];
  later_only?: string[];
  /** The key that gives a later table those of `first_only` too. */
  like_first?: string;
}

/** With its references followed, and the types of all its members gathered. */
type Resolved = Schema & { types: Set<string> };

interface Problem {
  message: string;
  key: string;
  inText?: boolean;
}

interface OpenDesign {
  name: string;
  text: string;
  /** Each in Base64. */
  files: Record<string, string>;
}

/** What each route under /api/ answers. */
interface Answers {
  start: {
    design: OpenDesign | null;
    samples: { id: string; name: string; kind: string }[];
    schemas: Record<string, Schema>;
    formats: Record<string, boolean>;
  };
  [sample: `samples/${string}`]: OpenDesign;
  decode: { text: string };
  edit: { text: string; values: Value };
  sketch: { curves: string[] };
  build: { scene: Scene; findings: string; ok: boolean };
  zip: Blob;
}
