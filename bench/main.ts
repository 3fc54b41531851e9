/**
 * The speed and memory targets, and the rates of every shape. Run it on a quiet machine.
 *
 *     deno task bench
 *     deno task bench --only peak
 *     deno task bench --peer out/peer      # also builds and runs deal.II; see docs/speed.md
 */
import { overrideFlags } from "../experiments/lib/overrides.ts";
import { defineExperiment, flag, main } from "../experiments/lib/mod.ts";
import { AXISYMMETRIC_TARGETS } from "./axisymmetric.ts";
import { FAR_FIELD_TARGETS } from "./far_field.ts";
import { BODY_TARGETS } from "./bodies.ts";
import { MEDIA_TARGETS } from "./media.ts";
import { MPI_TARGETS, scaling } from "./mpi.ts";
import { NATIVE_TARGETS } from "./native.ts";
import { OPEN_TARGETS } from "./open.ts";
import { againstPeer } from "./peer.ts";
import { rates } from "./rates.ts";
import { REACTING_TARGETS } from "./reacting.ts";
import { REAL_MESH_TARGETS } from "./real_meshes.ts";
import { type Figure, TARGETS } from "./targets.ts";

const ALL_TARGETS: typeof REAL_MESH_TARGETS = {
  ...REAL_MESH_TARGETS,
  ...NATIVE_TARGETS,
  ...REACTING_TARGETS,
  ...MEDIA_TARGETS,
  ...OPEN_TARGETS,
  ...BODY_TARGETS,
  ...AXISYMMETRIC_TARGETS,
  ...FAR_FIELD_TARGETS,
  ...MPI_TARGETS,
  ...TARGETS,
};

const experiment = defineExperiment({
  title: "Rates are million unknowns per second per stage, with the motion and the boundaries",
  flags: {
    only: flag.choice("one part alone", [...Object.keys(ALL_TARGETS), "rates", "peer", "scaling"]),
    peer: flag.text("FOLDER", "compare with deal.II, which is built in this folder"),
    rounds: flag.count("how many turns each case gets"),
  },
  defaults: { rounds: 5 },
  without: Object.keys(overrideFlags) as (keyof typeof overrideFlags)[],
  async run({ flags: { only, peer, rounds } }) {
    if (peer ? only && only !== "peer" : only === "peer") {
      throw new Error("--peer FOLDER goes with --only peer, or with no --only");
    }
    // The runs of a million steps time nothing, and would double the whole.
    if (only === "scaling") return await scaling();
    const wanted = (part: string) => only ? part === only : part !== "open-long";
    const targets: Figure[] = [];
    if (peer) targets.push(...await againstPeer(peer, rounds!));
    for (const measure of Object.keys(ALL_TARGETS).filter(wanted).flatMap((part) => ALL_TARGETS[part])) {
      targets.push(...[await measure(rounds!)].flat());
    }
    return { ...targets.length ? { targets } : {}, ...wanted("rates") ? { rates: await rates() } : {} };
  },
});

if (import.meta.main) await main(experiment);
