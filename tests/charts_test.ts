import { assert, assertAlmostEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { chart, decayChart, polarChart, reverberation } from "../mod.ts";

const axes = { x: { title: "x" }, y: { title: "y" } };

/** The points of the last curve, in pixels. */
function lastCurve(svg: string): number[][] {
  const [, path] = [...svg.matchAll(/<path d="M([^"]+)"[^>]*stroke-width="1.5"/g)].findLast(([, d]) =>
    d.split("L").length > 2
  )!;
  return path.split("L").map((point) => point.split(",").map(Number));
}

Deno.test("a line chart places its points by its ranges, and leaves out those that it cannot show", async () => {
  const svg = await chart({
    x: { title: "Hz", log: true, range: [10, 1000] },
    y: { title: "dB", range: [0, 4] },
    series: [{ name: "a", x: Float64Array.of(0, 10, 100, 200, 1000), y: [1, 0, 1, NaN, 4] }],
  });
  lastCurve(svg).flat().forEach((pixel, k) => assertAlmostEquals(pixel, [0, 280, 200, 210, 400, 0][k], 1e-3));
});

Deno.test("a polar chart measures clockwise from straight up, with a null at the centre", async () => {
  const series = [{ name: "a", angles: [-30, 0, 90], levels: [-Infinity, 0, -20] }];
  const [centre, up, right] = lastCurve(await polarChart({ series }));
  assertAlmostEquals(up[0], centre[0], 1e-3);
  assertAlmostEquals(right[1], centre[1], 1e-3);
  assertAlmostEquals((right[0] - centre[0]) / (centre[1] - up[1]), 0.5, 0.005);
});

Deno.test("a decay chart names each band with its time", async () => {
  const time = Array.from({ length: 4000 }, (_, k) => k / 4000);
  const values = time.map((t) => 10 ** (-3 * t / 0.7) * Math.sin(2 * Math.PI * 500 * t));
  assertStringIncludes(await decayChart(reverberation(time, values, { frequencies: [500] })), "500 Hz: T30 = 0.700 s");
});

Deno.test("text stays text in every chart", async () => {
  const text = '</text><b>"&\u0001';
  const names = [text, "constructor", "__proto__", "a'] + b"];
  const titles = { title: text, subtitle: [text, text] };
  const line = await chart({ ...axes, ...titles, series: names.map((name) => ({ name, x: [0, 1], y: [0, 1] })) });
  const polar = await polarChart({
    ...titles,
    unit: text,
    series: names.map((name) => ({ name, angles: [0], levels: [0] })),
  });
  for (const svg of [line, polar]) {
    assert(!svg.includes("<b>") && !svg.includes("\u0001") && !svg.includes("NaN"));
    for (const name of ["&lt;/text&gt;&lt;b&gt;", ...names.slice(1)]) assertStringIncludes(svg, `>${name}`);
  }
});

Deno.test("charts refuse what they cannot draw", async () => {
  await assertRejects(() => chart({ ...axes, series: [{ name: "a", x: [1, 2], y: [1] }] }), Error, '2 of "x" but 1');
  await assertRejects(() => chart({ ...axes, series: [] }), Error, "at least one");
  await assertRejects(() => chart({ ...axes, x: { label: "x" }, series: [] } as never), Error, '"label"');
  await assertRejects(() => polarChart({ series: [], range: [0, -40] }), Error, "low < high");
});
