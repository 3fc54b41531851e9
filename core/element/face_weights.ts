/** The quadrature weights on a reference cell's faces. */
import { Workspace } from "../algebra/workspace.ts";
import type { Element } from "./element.ts";

/** The weights of one face's points. Times the length of the scaled normal `C`, each is the area of its point. */
export function faceWeights({ faces, finish, integral }: Element, face: number): number[] {
  const { set, places } = faces[face];
  const work = new Workspace();
  // The lift keeps integrals, so what it makes of a single point has that point's weight for its integral.
  return places.map((place) => {
    const single = work.reset().take(set.points.length).fill(0);
    single[place] = 1;
    return work.apply(integral, work.apply(finish, work.apply(set.L, single)))[0];
  });
}
