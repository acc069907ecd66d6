// What page.cpp puts in the page. The report is that of docs/reference.md.
interface Face {
  id: number;
  name: string;
  type: string;
  rms: number;
  rms_before?: number;
  place?: number[];
  radius?: number;
  role?: string;
  fallback?: string;
  seen?: number;
  uncertainty?: Record<string, number>;
  [size: string]: unknown;
}

interface Feature {
  id: string;
  type: string;
  faces: number[];
  uncertainty?: Record<string, number>;
  [size: string]: unknown;
}

interface Regularity {
  type: string;
  faces: number[];
  value: number | null;
  status: string;
  reason?: string;
}

interface StepHistory {
  exact: boolean;
  deviation: number;
  left_out: number[];
  parameters: Record<string, number>;
  steps: { name: string; text: string; faces: number[]; parameters: string[] }[];
  reason?: string;
}

interface PartReport {
  summary: {
    solid: boolean;
    flaw?: string;
    bodies: number;
    analytic_share: number;
    deviation: { max: number; rms: number };
    tolerance: number;
    sag: number;
    unit_in_doubt?: boolean;
    scan?: { noise: number; spacing: number };
  };
  faces: Face[];
  features: Feature[];
  patterns: { id: string; features: string[] }[];
  regularities: Regularity[];
  constraints: { text: string; status: string; reason?: string }[];
  changes: { size: string; of: string[]; before: number; after: number }[];
  notes: string[];
  removal?: { removed: string[]; kept: string[] };
  history?: StepHistory;
}

/** The strings are arrays of 32-bit numbers in Base64. */
interface PackedBody {
  /** Each is three axes and an origin. */
  placements: number[][][];
  solid: { points: string; faces: string; triangles: string; edges: string };
  input: { points: string; distances: string; triangles: string; thinned: boolean };
}

interface PageData {
  title: string;
  report: PartReport;
  callouts: { holes: { text: string; screw: string; features: string[] }[]; patterns: string[] };
  bodies: PackedBody[];
}

/** Red, green and blue, from 0 to 1. */
type Colour = number[];
type Mode = "types" | "features" | "input" | "beside" | "overlaid" | "deviation";
type Layout = "solid" | "input" | "beside" | "overlaid";
