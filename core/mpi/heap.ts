/** Keeps a rank's JavaScript heap small. V8 would leave about 100 MB of garbage in each of many ranks on a machine. */
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** Gives what is no longer used back to the system, such as a mesh file that has been read. */
export function collectGarbage(): void {
  // Only a new context gets the function, so the script's own globals stay as they are.
  setFlagsFromString("--expose-gc");
  runInNewContext("globalThis.gc")?.({ type: "major", execution: "sync", flavor: "last-resort" });
  setFlagsFromString("--no-expose-gc");
}
