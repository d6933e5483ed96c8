// What the server sends, as src/viewer/state.rs and src/viewer/packet.rs write it.

type Vec3 = [number, number, number];
type Vec2 = [number, number];
type Value = number | string | Vec3;

interface Param {
  name: string;
  doc: string;
  value: Value;
  range: Vec2 | null;
  step: number | null;
  choices: Value[];
}

/** What the user has changed. */
interface Changes {
  params: Record<string, Value>;
  seed?: number;
  steps?: number;
}

interface State {
  revision: number;
  /** Differs each time that the server is started. */
  session: number;
  title: string;
  busy: boolean;
  error: string;
  remarks: string;
  changes: Changes;
  /** The ticket of the last changes that were derived. */
  answered: number;
  params: Param[];
  /** Null if it is the grammar's own. */
  seed: number | null;
  steps: number;
  own_steps: number;
  /** Counts the models derived so far. */
  model: number;
  summary: string;
}

/** A byte offset into the packet's data, and a length in bytes. */
type Span = [number, number];

interface Material {
  color: Vec3;
  back_color: Vec3;
  emission: Vec3;
  opacity: number;
  roughness: number;
  metallic: number;
  texture: number | null;
  is_default: boolean;
}

interface Primitive {
  is_lines: boolean;
  positions: Span;
  normals: Span;
  uvs: Span;
  colors: Span;
  indices: Span;
  /** Each transform is twelve floats, column by column. */
  placements: { material: number; transforms: Span }[];
}

interface Handle {
  position: Vec3;
  color: Vec3;
  axes: { param: string; direction: Vec3; value: number }[];
}

interface Scene {
  bounds: [Vec3, Vec3] | null;
  camera: {
    frame: [Vec3, Vec3] | null;
    direction: Vec3;
    eye: Vec3 | null;
    target: Vec3 | null;
    field_of_view: number;
    zoom: number;
  };
  background: Vec3;
  toon: boolean;
  palette: Vec3[];
  bands_by_depth: boolean;
  unlit: boolean;
  ground: boolean;
  materials: Material[];
  textures: { width: number; height: number; pixels: Span }[];
  primitives: Primitive[];
  handles: Handle[];
  labels: { position: Vec3; text: string; color: Vec3 | null }[];
}
