// The page's data. A number that is called an entry is the index of a line of it.

/** Metres from the origin, and for a pose its yaw. */
type Point = number[];
type Pose = number[];
/** Centimetres, each number as its difference from the one two before. */
type Steps = number[];
type Entry = number;

interface DriveEvent {
  kind: string;
  text: string;
  object: string | null;
  first: number;
  last: number;
  peak: number;
}

interface Head {
  title: string;
  outcome: string;
  remark: string;
  isRecording: boolean;
  origin: Point;
  /** The body's front, rear, left and right. */
  vehicle: number[];
  goals: { text: string; regions: Steps[] }[];
  stopLines: { line: Steps; id: string; isLight: boolean }[];
  areas: { style: string; outline: Steps; id: string | null; middle: Pose | null; isTwoWay: boolean }[];
  events: DriveEvent[];
  worst: number | null;
  frames: Entry[];
  series: Record<"time" | "x" | "y" | "speed" | "steering" | "offset", number[]>;
}

interface Frame {
  pose: Pose;
  signal: string;
  gear: string;
  /** The legs of a move with reversing, which takes the place of the paths along the road. */
  way: Entry | null;
  stop: { pose: Pose; distance: number; isGoal: boolean } | null;
  /** Each with the metres to it, and its speed in km/h. */
  reasons: [Entry, number, number | null][];
  objects: Entry[];
  bounds: Entry[];
  status: Entry;
  stages: Entry;
  route: Entry;
  trials: Entry;
  shifts: Entry;
  making: Entry;
  reference: Entry;
  smoothed: Entry;
  optimised: Entry;
  motion: Entry;
  lights: Entry;
}

interface Trial {
  text: string;
  objection: string | null;
  object: string | null;
  isChosen: boolean;
}

interface Shape {
  kind: string;
  length: number;
  width: number;
  pose: Pose;
  speed: number;
  outline: Point[];
}

interface SceneObject {
  name: string;
  truth: Shape | null;
  detection: Shape | null;
  /** Where the tracker holds it while it is not detected. */
  held: Shape | null;
  /** The first of those three that there is. */
  shape: Shape;
  gap: number | null;
  /** Null unless it is a confirmed track. */
  verdict: string | null;
  decision: string;
  envelope: Entry | null;
  predictions: [probability: number, points: Steps][];
  /** Rows of a time, and the metres ahead from and to which it is in the way. */
  regions: number[][][];
}

interface Row {
  title: string;
  detail?: string;
  colour?: string;
  isCurrent?: boolean;
  onClick?: () => void;
}

interface Style {
  stroke?: string;
  fill?: string;
  width?: number;
  dash?: number[];
  isClosed?: boolean;
}
