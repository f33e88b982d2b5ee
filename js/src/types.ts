/**
 * The data that Python and the front end exchange.
 * tests/explorer/test_types.py checks these types against real messages.
 */

/** A closed range; null is an open end. */
export type Bounds = [number, number | null];

/** A range as a state holds it. An end with a unit is text, such as "5 ha". */
export type Written = [number | string, number | string | null];

export interface Georeference {
  x: number;
  y: number;
  resolution: [number, number];
  crs: string | null;
}

/** A class of targets, or of a structure (whose AREA lists the patches). */
export interface ClassEntry {
  name: string;
  [key: string]: string | number | boolean | Written | number[];
}

export interface Extent {
  nbRows?: number;
  nbCols?: number;
  mask?: string;
  maskRasterPath?: string;
  georeference?: Georeference;
  /** The classes that stay where they are, with their packed cells. */
  fixed?: { names: string[]; cells: string };
  /** The codes and colours that classes have in a real map. The matrix has no name. */
  legend?: { name?: string; codes: number[]; colour?: string }[];
}

/** The part of a state that holds the classes and the grid. */
export interface Source extends Extent {
  NON_FOCAL_PLAND?: Written;
  /** These two belong to proportions. */
  matrix?: number;
  exact?: boolean;
  /** Of a structure that was solved under constraints. */
  notes?: string[];
  /** These belong to a null model, whose classes each have a role. The cells are packed. */
  keep?: string;
  cells?: string;
  connectivity?: number;
  /** Those that the real map was generated with, as text. */
  avoided_seeds?: string[];
  /** These belong to a change, whose start has those cells. `step` is how many steps are made. */
  start?: { sha256: string; recipe?: unknown };
  protected?: string;
  terrain_is_cost?: boolean;
  steps?: Step[];
  step?: number;
  classes: ClassEntry[];
}

/** One loss or gain. Its other keys say how it is made. */
export interface Step {
  targets: ClassEntry;
  [option: string]: unknown;
}

/** A way to lose or gain habitat, with the keys that ask for it in a step. */
export interface Way {
  title: string;
  about: string;
  gains: boolean;
  options: Record<string, string | number>;
}

export interface Terrain {
  model?: string;
  roughness?: number;
  raster?: string | null;
  sha256?: string | null;
  invert?: boolean;
  [parameter: string]: unknown;
}

export type OptionValue = number | string | boolean | null;

/** The growth options. Those that the front end asks for by name are listed. */
export interface Placement {
  terrain_dependency: number;
  min_distance: number;
  connectivity: number;
  [option: string]: OptionValue;
}

/** A recipe. A seed too large for a number is text. */
export interface State {
  format: string;
  version: number;
  seed: number | string;
  targets?: Source;
  structure?: Source;
  proportions?: Source;
  null_model?: Source;
  change?: Source;
  spread?: string;
  spread_sigma?: number;
  spread_exponent?: number;
  /** The patch areas to imitate: for every class, or by the classes' names. */
  spread_like?: number[] | Record<string, number[]>;
  sampling?: string;
  terrain: Terrain;
  placement: Placement;
  georeference?: Georeference;
  colours?: string[];
  /** The preset that it came from, whose instructions and locks apply. */
  preset?: string;
}

/** A value in it is size × side^sidePower × L^cellsPower times that in the index's own unit. */
export interface Unit {
  name: string;
  spellings: string[];
  size: number;
  sidePower: number;
  cellsPower: number;
}

export interface Index {
  key: string;
  name: string;
  unit: string;
  meaning: string;
  formula: string;
  /** The others that a target can be given in. */
  units: Unit[];
  quantity:
    | "area"
    | "mean"
    | "total"
    | "count"
    | "smallest"
    | "largest"
    | "product"
    | "edge"
    | "shape"
    | "distance"
    | "links";
  form: "times" | "over" | "complement";
  factor: number;
  power: number;
  maximum: number | null;
  /** Whether it is about edge, shape or isolation. A structure can have only such targets. */
  spatial: boolean;
  /** Whether it is about isolation. No map has such a value exactly, so a target is a range. */
  isolation: boolean;
  /** Whether it is an upper bound for each patch. */
  cap: boolean;
  /** Whether it is the edge with one other class. */
  shared: boolean;
}

export interface Parameter {
  name: string;
  kind: "Number" | "Choice" | "Flag" | "Nested";
  label: string;
  default: unknown;
  low?: number;
  /** Null is an open end. */
  high?: number | null;
  end?: number | null;
  step?: number;
  optional?: boolean;
  below?: string | null;
  options?: (string | number)[];
}

/** An option of a recipe, as options.py declares it. */
export interface Option extends Parameter {
  kind: "Number" | "Choice" | "Flag";
  default: OptionValue;
  meaning: string;
  /** Where a state holds it. */
  path: Path;
  panel: "main" | "more" | "targets";
  /** The words at the two ends of a slider, or those for each choice. */
  captions: string[];
  /** Another option that this one may not be less than. */
  atLeast: string | null;
  sweep: { from: number; to: number } | Levels | null;
}

/** All the values of a choice or a flag. */
export interface Levels {
  values: OptionValue[];
  captions: string[];
}

export interface NeutralModel {
  name: string;
  title: string;
  summary: string;
  /** The name by which a lesson hides or locks its parameters. */
  control: string;
  classes: { name: string; colour: string }[];
  parameters: Parameter[];
}

export interface Preset {
  name: string;
  about: string;
  instructions: string;
  hidden: string[];
  locked: string[];
  steps: LessonStep[];
  state: State;
}

export type Layer =
  | "shaded"
  | "flat"
  | "terrain"
  | "change"
  | "patches"
  | "sizes"
  | "cores"
  | "largest"
  | "large"
  | "links"
  | "nearest";

/** A part of a goal. Its metric is named as "0.MESH", or without a class if it is of the page. */
export interface Condition {
  metric: string;
  min?: number;
  max?: number;
}

/** Without choices or a range of right numbers, any answer will do. */
export interface Question {
  text: string;
  choices: { text: string; right: boolean; feedback: string }[];
  number?: [number, number];
  feedback: string;
}

/** docs/lessons.md describes these keys. */
export interface LessonStep {
  title: string;
  text: string;
  recipe?: State;
  shown: string[];
  spans: Record<string, [number, number]>;
  layer: Layer;
  depth?: number;
  size?: number;
  reach?: number;
  metrics: string[];
  prediction?: { text: string; choices: string[] };
  goal: Condition[];
  question?: Question;
  hints: string[];
  ending: string;
}

/** A metric that can be shown beside the map. Its unit is that in cells. */
export interface Reading {
  name: string;
  unit: string;
  meaning: string;
}

/** For each walker: 0 if it walks on, 1 if it arrives and 2 if it dies; and after how many steps. */
export interface Walkers {
  fates: number[];
  steps: number[];
}

/** How the metrics are measured. The depth of the edge and the reach of dispersal are in cells. */
export interface Lens {
  units: Units;
  depth?: number;
  reach?: number;
}

/** What a null map keeps of the real one. */
export interface Rung {
  name: string;
  title: string;
  about: string;
  isGrown: boolean;
}

/** One way to make a landscape, as Python declares it. sources.ts adds what the page knows of it. */
export interface DeclaredSource {
  name: string;
  /** The keys of a state that can hold it. The first that is present counts. */
  keys: string[];
  /** What the map that it holds is called, or null if it holds none. */
  mapName: string | null;
  /** The names of the options that apply. */
  options: string[];
  /** If false, it has a terrain only if one is given. */
  hasUsualTerrain: boolean;
}

export interface Setup {
  indices: Index[];
  colours: string[];
  matrixColour: string;
  /** Those that suit some usual names of classes. */
  namedColours: Record<string, string>;
  thirds: { name: string; colour: string; weight: number }[];
  formats: string[];
  presets: Preset[];
  /** The titles of the controls that a step can show, beside the sliders of the classes. */
  controls: Record<string, string>;
  readings: Record<string, Reading>;
  /** From low ground to high. */
  heightColours: string[];
  mostReplicates: number;
  mostDepth: number;
  models: NeutralModel[];
  options: Option[];
  /** The targets that are true or false, each with its label. */
  flags: Record<string, string>;
  units: Record<Units, string>;
  /** The key of a shared edge is this, and then the name of the other class. */
  sharedPrefix: string;
  /** What a class gets beside a new target on PC. */
  usualDispersal: { dispersal_distance: number; dispersal_probability: number };
  /** A change to one of these outdates a structure that was solved. */
  solvedFrom: (keyof State)[];
  extentKeys: (keyof Extent)[];
  usualGeoreference: Georeference;
  /** What takes the place of a raster that is removed. */
  usualTerrain: Terrain;
  longestSide: number;
  sources: DeclaredSource[];
  rungs: Rung[];
  ways: Way[];
  /** Of the cells that a change has lost, and of those that it has gained. */
  markColours: [string, string];
  mostSweepSteps: number;
  /** The per cent of a landscape above which patches may not fit. */
  placeableShare: number;
  links: boolean;
  initial: State;
}

export interface Shared {
  state: State;
  author: string;
  revision: number;
  changed: Record<string, number>;
}

export interface MeasuredClass {
  name: string;
  colour: string;
  indices: Record<string, number>;
  areas: number[];
}

export interface Evidence {
  position: number | null;
  name: string;
  key: string;
  target: string;
  reached: string;
  verdict: "met" | "nearest" | "NOT MET";
  /** That of the target, if it was given in one. */
  unit: string;
}

/** The JSON at the start of a message, before its bytes. */
export interface Header {
  deflated: boolean;
}

export interface ReliefHeader extends Header {
  serial: number;
}

/** The values of a landscape. During a drag they are as grown, and are `measured` at a pause. */
export interface Findings {
  measured: boolean;
  matrix: number;
  classes: MeasuredClass[];
  evidence: Evidence[];
}

export interface FrameHeader extends Header, Findings {
  serial: number;
  state: State;
  relief: number;
  rows: number;
  cols: number;
  cellBytes: 1 | 2;
  /** How many runs of like cells the body lists, or 0 if it lists each cell. */
  runs: number;
  inside: number;
  connectivity: number;
  georeference: Georeference;
  metres: [number, number] | null;
  notes: string[];
  /** A sentence, if growth got stuck. */
  repaired: string;
  /** For a map that was loaded, and not generated: the name of its file. */
  real: string;
  /** For a change: the runs of its marks, as `runs` is, and each class's per cent at the start. */
  markRuns: number | null;
  startShares: number[];
  /** Sentences on what a null map keeps, or on what a change did. */
  kept: string[];
  hasSourceCodes: boolean;
}

/** A landscape. Cells are 0 outside the mask, 1 for the matrix and 2, 3, ... by class. */
export interface Frame extends FrameHeader {
  cells: Uint8Array | Uint16Array;
  /** For a change: 1 where a cell was lost, and 2 where it was gained. */
  marks: Uint8Array | Uint16Array | null;
  /** All the heights (0 is nodata), then all the light. */
  terrain: Uint8Array | null;
  /** Added once they are measured, by the lens. Text says why they could not be. */
  metrics?: Record<string, Readout[] | string>;
  /** What Python warned of while it measured. */
  caveats?: Record<string, string[]>;
}

export type Units = "cells" | "fragstats";

/** A metric of each class, and last of the landscape. */
export interface Readout {
  key: string;
  name: string;
  unit: string;
  values: (number | null)[];
}

export interface SweepLine {
  key: string;
  name: string;
  unit: string;
  position: number | null;
}

/** A landscape of a sweep: a value for each line, or the reason that it failed. */
export interface SweepPoint {
  values: (number | null)[];
  reason: string | null;
}

/** One metric of one class: on the real map, and on each null map so far. */
export interface NullLine extends SweepLine {
  values: (number | null)[];
  observed: number | null;
  mean: number | null;
  p: number | null;
  fixed: boolean;
}

/** The null maps of a rung. Each that was made has its seed, and each that failed its reason. */
export interface Nulls {
  lines: NullLine[];
  seeds: string[];
  failures: string[];
}

export type Path = (string | number)[];

export interface Fix {
  label: string;
  changes: [Path, unknown][];
}

export type Role = "document" | "terrain" | "mask" | "cover" | "clip" | "lesson";

export interface Problem {
  title: string;
  reason: string;
  marks: string[];
  fixes: Fix[];
  needs?: Role;
  /** The seconds of a longer search, where the solver ran out of time. */
  longer?: number;
  stopped?: boolean;
}

export interface Progress {
  label: string;
  share: number | null;
}

export type CoverUse = "regrow" | "test" | "show";

/** What becomes of one class of a real map. Those with one name are merged. */
export interface CoverChoice {
  name: string;
  colour: string;
  role: "regrow" | "keep" | "matrix" | "outside";
}

export interface CoverClass extends CoverChoice {
  hasOwnColour: boolean;
  patches: number;
  share: number;
}

/** The values of an exported map. A list has that of the matrix, and then those of the classes. */
export type Codes = "usual" | "source" | "positive" | number[];

export interface SweepStart extends Lens {
  name: string;
  values: OptionValue[];
  tolerance?: string;
  /** Of the values. */
  unit?: string;
  codes?: Codes;
  replicates?: number;
}

export type Request =
  | { kind: "draw"; state: State; revision: number; again: boolean; patience?: number }
  | { kind: "range"; position: number | null; key: string; exact: boolean }
  | { kind: "reading"; position: number; key: string }
  | { kind: "upload"; role: Role; name: string; size: number; offset: number; part: string }
  | { kind: "regrow"; name: string; classes: CoverChoice[]; edges: boolean; use?: CoverUse }
  | { kind: "export"; format: string; codes?: Codes; stretch: [number, number] | null }
  | ({ kind: "metrics" } & Lens)
  | ({ kind: "sweep"; ofSteps?: boolean } & Partial<SweepStart>)
  | ({ kind: "nulls"; rung: string; count?: number } & Partial<Lens>)
  | { kind: "nullTable"; rungs: string[] }
  | { kind: "follow"; link: string }
  | { kind: "archive"; ofSteps?: boolean }
  | { kind: "lesson"; lesson: unknown }
  | { kind: "thumbnail"; key: string }
  | { kind: "paint"; cells: number[]; value: number }
  | { kind: "walk"; position: number; mortality: number }
  | { kind: "chance" | "change" | "growth" | "link" | "measure" | "real" | "rest" };

export interface ReplyHeader extends Header {
  id: string;
  /** How long Python worked on the request. */
  seconds: number;
  error?: string;
  notes?: string[];
  problem?: Problem;
  progress?: Progress;
  range?: Bounds | null;
  state?: State;
  classes?: CoverClass[];
  name?: string;
  link?: string;
  serial?: number;
  findings?: Findings;
  reading?: number;
  metrics?: Readout[];
  lines?: SweepLine[];
  points?: SweepPoint[];
  nulls?: Nulls;
  preset?: Preset;
  /** A PNG in base64. */
  picture?: string;
  walkers?: Walkers;
}

export interface Reply extends ReplyHeader {
  body: Uint8Array<ArrayBuffer>;
}

/** The part of anywidget's model that is used. Every host provides it, but for `send`. */
export interface Model {
  send?(message: unknown): void;
  get(name: string): unknown;
  set(name: string, value: unknown): void;
  save_changes(): void;
  on(event: string, callback: () => void): void;
  off(event: string, callback: () => void): void;
}

/** A piece of the page. `update` brings it in line with the session, and is called often. */
export interface Part {
  el: HTMLElement;
  update(): void;
}
