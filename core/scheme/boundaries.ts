/** The outer faces, with their conditions. */
import type { FaceId } from "../geometry/topology.ts";
import type { Boundary } from "../slots/boundary.ts";

export interface Condition {
  /** Its key in the spec's `boundaries`. */
  readonly name: string;
  /** Its plugin's name, for messages. A user's own value has none. */
  readonly type?: string;
  readonly boundary: Boundary;
  /** Whether the wave moves its faces, so that the motion reads their load. */
  readonly driven?: boolean;
}

export interface OuterFace extends FaceId {
  /** Its number in the topology. */
  readonly id: number;
  readonly condition: Condition;
}
