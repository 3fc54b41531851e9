/** Free space: a perfectly matched layer that the solver builds outside a boundary. */
import { option, type Plugin } from "../../core/mod.ts";
import { type Extension, type ExtensionRun, type Problem, withExtension } from "../../core/unstable.ts";
import { ABSORBING } from "../boundary/absorbing.ts";
import { openFacesOf, withDepth } from "./condition.ts";
import { warnOfDataAtRim } from "./initial_data.ts";
import { buildLayer, fillTables, type Layer } from "./layer.ts";
import { incidentWaveOf } from "./plane_wave.ts";
import { RAYS } from "./round_layer.ts";
import { stillnessWatch } from "./stillness.ts";

/** Options of the `"open"` boundary. */
export interface OpenOptions {
  /** The depth of the layer that the solver adds outside, in cells. 4 by default. Fewer are not enough for bass. */
  cells?: number;
}

function refuseUnfitEquations({ engine }: Problem): void {
  for (const { tables, scheme: { physics: { isotropic, fields, dimension, equation } } } of engine.hiddenClasses) {
    if (!isotropic || equation.flow) {
      throw new Error(
        'The boundary "open" needs waves that are equally fast in every direction, so it cannot take a "flow" or the ' +
          'equation "transport". Use "absorbing" there',
      );
    }
    const acoustic = ["p", "u", "v", "w"].slice(0, 1 + dimension);
    if (!tables[RAYS] || acoustic.every((name, field) => fields[field] === name)) continue;
    throw new Error(
      `A round "open" boundary needs the fields of acoustics, not ${
        fields.join(", ")
      }. Give it flat sides along the axes`,
    );
  }
}

function start(problem: Problem): ExtensionRun {
  const layer = problem.hidden as Layer | undefined;
  if (!layer) return {};
  refuseUnfitEquations(problem);
  fillTables(problem, layer);
  layer.forgetOthers();
  const wave = incidentWaveOf(problem);
  const watch = stillnessWatch(problem);
  return {
    afterStep(t) {
      // By now the start has been made, so any fault in the initial data has had its own message.
      if (t === 0) warnOfDataAtRim(problem, wave && ((x) => problem.physics.toState(wave.fieldsAt(x, 0))));
      watch?.(t);
    },
    identity: {
      given: problem.spec.boundaries,
      numbers: layer.sides.flatMap(({ strengths }) => strengths),
      cells: openFacesOf(problem),
    },
  };
}

/** All open boundaries of a run share this, since their layers meet at edges and corners. */
const LAYER: Extension = {
  name: "open boundaries",
  // A near field passes energy to the layer and takes it back.
  suppliesEnergy: true,
  surround: buildLayer,
  start,
};

export const open: Plugin<"boundary", Required<OpenOptions>> = {
  name: "open",
  description: "Free space beyond it, by a layer that the solver adds outside",
  options: { cells: option.integer("the depth of the layer, in cells", { min: 1, max: 100 }).default(4) },
  create({ cells }) {
    // The layer covers every face that has this condition, so only the checkpoints' fingerprint ever tries its formula.
    return withExtension(withDepth(ABSORBING, cells), LAYER);
  },
};
