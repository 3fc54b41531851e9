/**
 * Writes the stored checkpoints of the present format version. Run it only while that version is unreleased: after
 * that, the files stand for those that users have.
 *
 *     deno run --allow-write tools/write_checkpoint_fixture.ts
 */
import { VERSION } from "../core/checkpoint/container.ts";
import { simulate } from "../mod.ts";
import { checkpointOf, STORED_IN_VERSION_2 } from "../tests/checkpoint_cases.ts";

for (const [name, spec] of Object.entries(STORED_IN_VERSION_2)) {
  const file = new URL(`../tests/data/checkpoints/version${VERSION}_${name}.ckpt`, import.meta.url);
  Deno.writeFileSync(file, await checkpointOf(simulate, spec));
  console.log(file.pathname);
}
