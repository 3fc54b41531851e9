// Signals and tables from files, as people really save them.
import { assert, assertAlmostEquals, assertEquals, assertLess, assertRejects, assertThrows } from "@std/assert";
import { Buffer } from "node:buffer";
import { readAbsorption, readImpedance, readSignal, writeWav } from "../mod.ts";
import { allowed, inTempDirectory } from "./support.ts";

const text = (content: string) => Buffer.from(content);
const quiet = {
  onWarning(message: string) {
    throw new Error(`Unexpected warning: ${message}`);
  },
};

function chunk(name: string, body: Uint8Array, size = body.length): Buffer {
  const head = Buffer.alloc(8, name);
  head.writeUInt32LE(size, 4);
  return Buffer.concat([head, body, Buffer.alloc(body.length % 2)]);
}

/** A WAV file at 8000 samples a second, from a list of frames. */
function wav(frames: number[][], { bytes = 2, tag = 1, extensible = false, extra = false, streamed = false } = {}) {
  const channels = frames[0].length;
  const format = Buffer.alloc(extensible ? 40 : 16);
  format.writeUInt16LE(extensible ? 0xfffe : tag, 0);
  format.writeUInt16LE(channels, 2);
  format.writeUInt32LE(8000, 4);
  format.writeUInt32LE(8000 * channels * bytes, 8);
  format.writeUInt16LE(channels * bytes, 12);
  format.writeUInt16LE(8 * bytes, 14);
  if (extensible) {
    format.write(`1600${(8 * bytes).toString(16)}00000000000${tag}00000000001000800000aa00389b71`, 16, "hex");
  }
  const data = Buffer.alloc(frames.length * channels * bytes);
  frames.flat().forEach((value, k) => {
    if (tag === 3) data[bytes === 4 ? "writeFloatLE" : "writeDoubleLE"](value, k * bytes);
    else if (bytes === 1) data[k] = 128 + 128 * value;
    else data.writeIntLE(value * 2 ** (8 * bytes - 1), k * bytes, bytes);
  });
  const others = extra ? [chunk("bext", text("odd")), chunk("LIST", text("INFOICMT\x03\0\0\0hi\0\0"))] : [];
  const sound = chunk("data", data, streamed ? 0xffffffff : data.length);
  return chunk("RIFF", Buffer.concat([text("WAVE"), ...others, chunk("fmt ", format), sound, ...others]));
}

const VALUES = [0, 0.5, -1, 0.25, -0.125];
const mono = VALUES.map((value) => [value]);

Deno.test("every kind of WAV file gives the same signal", async () => {
  const kinds = [
    ...[1, 2, 3, 4].map((bytes) => ({ bytes, extra: true })),
    ...[4, 8].map((bytes) => ({ bytes, tag: 3 })),
    { bytes: 3, extensible: true },
    { bytes: 4, tag: 3, extensible: true },
    { streamed: true },
  ];
  for (const kind of kinds) {
    const signal = await readSignal(wav(mono, kind), quiet);
    assertEquals([[...signal.values], signal.rate], [VALUES, 8000], JSON.stringify(kind));
    assertAlmostEquals(signal(2 / 8000), -1, 1e-12);
    assertEquals([signal(-1e-4), signal(1)], [0, 0]);
  }
  const stereo = wav(VALUES.map((value) => [0.5, value]), { bytes: 3 });
  assertEquals([...(await readSignal(stereo, { channel: 2, ...quiet })).values], VALUES);
  await assertRejects(() => readSignal(stereo, quiet), Error, "channels differ");
  await assertRejects(() => readSignal(stereo, { channel: 3 }), Error, "no channel 3");
});

Deno.test("a damaged WAV file is refused with the cause", async () => {
  const whole = wav(mono);
  for (let length = 0; length < whole.length; length++) {
    await assertRejects(() => readSignal(whole.subarray(0, length)), Error, "Cannot read");
  }
  await assertRejects(() => readSignal(whole.subarray(0, -2)), Error, "cut short");
  const understated = wav([...mono, ...mono]);
  understated.writeUInt32LE(4, 40);
  await assertRejects(() => readSignal(understated), Error, "belong to no chunk");
  await assertRejects(() => readSignal(wav(mono, { tag: 2 })), Error, "format 2");
  await assertRejects(() => readSignal(wav([[0], [NaN]], { tag: 3, bytes: 4 })), Error, "sample 2");
  await assertRejects(() => readSignal(Buffer.alloc(33 * 2 ** 20, "1")), Error, "32 MiB");
});

Deno.test("between samples, a tone at 0.45 of the rate is still the tone", async () => {
  for (const frequency of [100, 2000, 3600]) {
    const exact = (t: number) => Math.sin(2 * Math.PI * frequency * t + 1);
    const frames = Array.from({ length: 400 }, (_, k) => [exact(k / 8000)]);
    const signal = await readSignal(wav(frames, { tag: 3, bytes: 8 }), { amplitude: 2, delay: 1 });
    for (let t = 0.005; t < 0.045; t += 1.37e-5) assertAlmostEquals(signal(1 + t) / 2, exact(t), 2e-5);
  }
});

Deno.test("times that were rounded are even, and others are uneven", async () => {
  const exact = (t: number) => Math.sin(2 * Math.PI * 1000 * t);
  const file = (times: number[], digits: number) =>
    text(times.map((t) => `${t.toFixed(digits)},${exact(t)}`).join("\n"));
  const even = Array.from({ length: 2000 }, (_, k) => k / 44100);
  assertAlmostEquals((await readSignal(file(even, 6), quiet)).rate!, 44100, 0.01);
  const uneven = await readSignal(file(even.map((t, k) => t + 1e-6 * Math.sin(k)), 14), quiet);
  assertEquals(uneven.rate, undefined);
  assertLess(Math.abs(uneven(0.01234) - exact(0.01234)), 1e-8);
  await assertRejects(() => readSignal(file(even.toSpliced(50, 9), 6), quiet), Error, "line 51 follows a gap");
});

Deno.test("an ordinary CSV file gives the same signal as a clean one", async () => {
  const clean = "time,p\n0,0\n0.001,-1500.5\n0.002,0.25\n";
  const files = [
    clean,
    "0,0\n0.001,-1500.5\n0.002,0.25",
    "\ufeffMessung 3, Kanal 1\r\n\r\nZeit;Druck\r\n0;0\r\n;\r\n0,001;-1.500,5\r\n0,002;0,25\r\n\r\n",
    "Rate\t1000\nTime\tp\nms\tPa\n0\t0\n1\t−1500,5\n2\t2,5E-1\n",
    'sep=,\n"t","p","note"\n"0","0","a\nb"\n"0,001","-1500,5",\n"0,002","0,25",\n',
    "# t (µs)   p\n   0   0.0\n1000  -1.5005D+03\n# a remark\n2000    .25\n",
    ",p,time\n0,0,0\n1,-1500.5,0.001\n2,0.25,0.002\n",
  ].map(text);
  files.push(Buffer.from(`\ufeff${clean}`, "utf16le"), Buffer.from("t [µs];p\r0;0\r1000;-1500,5\r2000;0,25", "latin1"));
  for (const file of files) {
    const { values, rate } = await readSignal(file, quiet);
    assertEquals([...values], [0, -1500.5, 0.25], file.toString());
    assertAlmostEquals(rate!, 1000, 1e-9, file.toString());
  }
  const single = await readSignal(text("p\n0\n1,5\n2,25"), { rate: 10, decimal: ",", ...quiet });
  assertEquals([[...single.values], single.end], [[0, 1.5, 2.25], 0.2]);
  assertEquals([...(await readSignal(text("t,a,b\n0,1,2\n1,3,4"), { channel: "B" })).values], [2, 4]);
});

Deno.test("an ambiguous or damaged CSV file is refused with the cause and the line", async () => {
  const cases = [
    ["t;p\n0;1,234\n1;2,345", "line 2: the mark in"],
    ["t;p\n0;0,5\n1;0.5", 'line 3: "0.5" does not have'],
    ["t,p\n0,1\n\n1,x\n2,3\n3,4", 'line 4: "x" is not a number'],
    ["t,p\n0,NaN\n1,2\n2,3", "line 2"],
    ["#DIV/0!,1\n1,2\n2,3", "line 1"],
    ["t,p\no,1\n1,2\n2,3", "line 2"],
    ["t,p\n0,1\n1,2\n2,", "line 4: a number is missing"],
    ["t,p\n0,1\n1,2,5\n2,3", "line 3: the row has 3 cells"],
    ["t,p\n0,0,0,5\n0,1,0,7\n0,2,0,9", "line 2: the row has 4 cells"],
    ["t,p\n0,1\n2,2\n1,3", "line 4: the times must increase"],
    ['t,p\n0,1\n1,2\n2,"3\n3,4', "line 4: a quotation mark"],
    ["t,p\n0,1\n1,1e999", "line 3"],
    ["0,5\n1,25\n2,5", "one number or two"],
    ["t,a,b\n0,1,2\n1,3,4", '1 ("a"), 2 ("b")'],
    ["0.5\n0.7", '"rate"'],
    ["t,p\n", "no rows"],
  ];
  for (const [content, cause] of cases) await assertRejects(() => readSignal(text(content), quiet), Error, cause);
});

Deno.test("absorption is read down a column or along a row", async () => {
  const files = [
    "125,0.1\n500,0.35\n1000,0.8",
    "f, wool\nHz, -\n125, 0.1\n500, 0.35\n1000, 0.8",
    "Wool\nFrequenz (kHz);alpha (%)\n0,125;10\n0,5;35\n1;80",
    "Material;125 Hz;500 Hz;1 kHz;NRC\nwool;0,10;0,35;0,80;0,5",
    "125\t500\t1k\n10%\t35%\t80%",
  ];
  for (const file of files) assertEquals(await readAbsorption(text(file), quiet), { 125: 0.1, 500: 0.35, 1000: 0.8 });
  const several = text("name,125,250\nwool,0.2,0.6\nglass,0.3,0.2");
  assertEquals(await readAbsorption(several, { material: "glass" }), { 125: 0.3, 250: 0.2 });
  await assertRejects(() => readAbsorption(text("name,l25,250,500\nwool,0.2,0.6,0.9"), quiet), Error, "column 2");
  await assertRejects(() => readAbsorption(several), Error, '"wool"');
  await assertRejects(() => readAbsorption(text("f,a\n125,10\n250,35")), Error, "line 2: an absorption");
  await assertRejects(() => readAbsorption(text("f,a\n125,0.1\n125,0.2")), Error, "line 3: the frequency 125");
});

Deno.test("a material takes the frequencies of its own table, however it and they are named", async () => {
  const files = [
    "material,250,500\nglass,0.3,0.2\n\nmaterial,125,250\n8,0.2,0.6",
    "Project,2023,2024\nname,125,250\n8,0.2,0.6",
    "group,α125,α250\n7,0.3,0.2\n8,0.2,0.6",
    "material (%),125,250\nglass,15,30\n8,20,60",
  ];
  for (const file of files) {
    assertEquals(await readAbsorption(text(file), { material: "8", ...quiet }), { 125: 0.2, 250: 0.6 });
  }
  const unmeasured = text("name,125,250\nwool,n/a,n/a\nglass,0.3,0.2");
  await assertRejects(() => readAbsorption(unmeasured, { material: "wool" }), Error, "line 2");
});

Deno.test("other quantities are not taken for the parts of an impedance", async () => {
  for (const heading of ["f,X,R", "f,Z'',Z'", "f,Zim,Zre"]) {
    assertEquals(await readImpedance(text(`${heading}\n100,-4,3`)), { 100: [3, -4] });
  }
  assertEquals(await readImpedance(text("f,Re(R),Im(R),Re(Z),Im(Z)\n100,0.5,0.1,3,-4")), { 100: [3, -4] });
  assertEquals(await readImpedance(text("f,abs,θ (deg)\n100,2,0")), { 100: [2, 0] });
  const faults = {
    "f,|Z|,phi": "degrees or radians",
    "f,Re(R),Im(R)": "no part of an impedance",
    "f,re,alpha": "no part of an impedance",
    "f,a,b": '"re" and "im"',
    "ω (rad/s),re,im": "in Hz",
    "f,re (kPa s/m),im (kPa s/m)": '"scale"',
  };
  for (const [heading, fault] of Object.entries(faults)) {
    await assertRejects(() => readImpedance(text(`${heading}\n100,2,1`)), Error, fault);
  }
});

Deno.test("an impedance is read from its parts, or from its magnitude and phase", async () => {
  assertEquals(await readImpedance(text("f;Im Z;Re Z\n100;-4,5;3\n200;1;2")), { 100: [3, -4.5], 200: [2, 1] });
  const polar = await readImpedance(text("Hz,|Z|,phase (deg)\n100,2,-60"), { scale: 400 });
  assertAlmostEquals(polar[100][0], 400, 1e-9);
  assertAlmostEquals(polar[100][1], -400 * Math.sqrt(3), 1e-9);
  await assertRejects(() => readImpedance(text("Hz,|Z|,phase\n100,2,1")), Error, "degrees or radians");
  await assertRejects(() => readImpedance(text("f,Re Z/ρc,Im Z/ρc\n100,2,1")), Error, '"scale"');
});

Deno.test("a written WAV file reads back in its own units", { ignore: !allowed("read", "write") }, async () => {
  await inTempDirectory(async (directory) => {
    const path = `${directory}/new/sound.wav`;
    const values = VALUES.map((value) => 300 * value);
    for (const [format, tolerance] of [["int16", 0.01], ["float32", 0]] as const) {
      writeWav(path, { rate: 16000, values }, { format });
      const signal = await readSignal(path);
      assertEquals(signal.rate, 16000);
      assert(values.every((value, k) => Math.abs(signal.values[k] - value) <= tolerance));
    }
    assertThrows(() => writeWav(path, { rate: 100.5, values }), Error, "resample");
    await assertRejects(() => readSignal(`${directory}/none.wav`), Error, "no such file");
    await assertRejects(() => readSignal(directory), Error, "not a file");
  });
});
