/** The core knows no plugin, so plugins put their own names forward for the advice in its messages. */

/** What a piece of advice calls for. */
export type Need =
  | "a flux that damps jumps"
  | "a source that is spread out"
  | "a medium for each region"
  | "an option that varies"
  | "an output that each rank writes";

const offers: { need: Need; name: string }[] = [];

/** Has messages name a plugin, a key or an option wherever their advice needs what it does. */
export function recommend(need: Need, name: string): void {
  offers.push({ need, name });
}

/** The names that meet a need, as a message quotes them. Without any, it is the need in words. */
export function recommended(need: Need): string {
  return offers.filter((offer) => offer.need === need).map(({ name }) => `"${name}"`).join(" or ") || need;
}
