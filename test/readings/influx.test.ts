import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { influxFormatter } from "../../cli/readings/formats/influx.ts";
import { scratchFolder, tinkerforge } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";
import {
  EVERY_TYPE,
  everySample,
  freePort,
  has,
  ODD_NAMES,
  roundOf,
  sampleOf,
  startTool,
  TIME,
} from "./metrics-support.ts";

const NANOSECONDS = "1767323045678000000";
const format = (samples) => influxFormatter()(roundOf(samples));

test("a device is one line, and each name one more", async () => {
  const samples = [
    await sampleOf("humidity-v2-bricklet", "humidity", 51.5),
    await sampleOf("humidity-v2-bricklet", "temperature", 9, "wine cellar,a=b"),
    await sampleOf("humidity-v2-bricklet", "chip-temperature", 30),
  ];
  expect(format(samples)).toBe(
    `humidity_v2_bricklet,uid=Abc humidity=51.5,chip_temperature=30 ${NANOSECONDS}\n` +
      `humidity_v2_bricklet,name=wine\\ cellar\\,a\\=b,uid=Abc temperature=9 ${NANOSECONDS}\n`,
  );
});

test.each([
  ["temperature-bricklet", "temperature", 23, "temperature=23"],
  ["industrial-counter-bricklet", "count-0", -(2n ** 63n), "count_0=-9223372036854775808i"],
  ["solid-state-relay-bricklet", "relay", false, "relay=false"],
  ["tilt-bricklet", "tilt", "open", 'tilt="open"'],
  ["tilt-bricklet", "firmware", '\\"', 'firmware="\\\\\\""'],
  ["gps-v2-bricklet", "time", 1767323045.678, "device_time=1767323045.678"],
])("%s has %s as a field", async (type, id, value, field) => {
  expect(format([await sampleOf(type, id, value)]).split(" ")[1]).toBe(field);
});

test("an unknown value is left out, and so is a line without a field", async () => {
  const unknown = await sampleOf("humidity-v2-bricklet", "humidity", undefined);
  const known = await sampleOf("humidity-v2-bricklet", "temperature", 0);
  expect(format([unknown, known])).toBe(`humidity_v2_bricklet,uid=Abc temperature=0 ${NANOSECONDS}\n`);
  expect(format([unknown])).toBe("");
});

test.each(["end\\", "a\\ b", "a\\,b", "a\\\\b"])("the name %s is refused, even without a value", async (name) => {
  const daemon = await startSimulator(["temperature-v2-bricklet:Tmp"]);
  const { exit, stdout, stderr } = await tinkerforge(["read", "--format", "influx", `${name}=Tmp.temperature`], {
    daemon,
  });
  expect([exit, stdout]).toEqual([2, ""]);
  expect(stderr).toContain("the line protocol cannot carry the name");
  expect(() => format([{ key: name, isRenamed: true, value: undefined, decimals: 0 }])).toThrow("cannot carry");
});

test("no reading is an unsigned 64-bit integer, which a field could not hold, or has a tag's key", async () => {
  for (const { source } of await everySample()) {
    const { call, field } = source.reading.read;
    expect(source.table.functions.find(({ name }) => name === call[0]).response[field].type).not.toBe("uint64");
    expect(source.reading.id).toMatch(/^(?!(uid|name|device-time)$)[a-z][a-z\d-]*$/);
  }
});

test.skipIf(!has("influxd"))("InfluxDB stores the lines, and gives the same names and values back", async () => {
  const { write, select, ask } = await startInflux();
  const daemon = await startSimulator(EVERY_TYPE);
  const { stdout } = await tinkerforge("read --health --format influx", { daemon });
  expect(stdout.match(/\n/g)).toHaveLength(EVERY_TYPE.length);
  await write("stack", stdout);
  const fields = (await select("stack")).flatMap(({ time, uid, ...values }) => Object.keys(values));
  expect(fields).toHaveLength(stdout.match(/=/g).length - EVERY_TYPE.length);

  const samples = await everySample();
  await write("all", format(samples));
  const rows = new Map((await select("all")).map((row) => [row.uid, row]));
  for (const { source, value, key } of samples) {
    const field = source.reading.id.replaceAll("-", "_").replace(/^time$/, "device_time");
    expect(rows.get(source.uid)[field], key).toBe(value);
  }

  // The first value is whole and the second is not, which a field of integers would refuse.
  const named = ODD_NAMES.map((name, index) => sampleOf("temperature-bricklet", "temperature", index / 2, name));
  await write("names", format(await Promise.all(named)));
  const expected = ODD_NAMES.map((name, index) => ({
    time: TIME.toISOString(),
    uid: "Abc",
    name,
    temperature: index / 2,
  }));
  expect(new Set(await select("names"))).toEqual(new Set(expected));

  await write("wide", format([await sampleOf("industrial-counter-bricklet", "count-0", 2n ** 63n - 1n)]));
  expect(await ask("wide", "SELECT count_0 FROM industrial_counter_bricklet")).toContain(",9223372036854775807]");
});

async function startInflux() {
  const cwd = scratchFolder();
  const address = `127.0.0.1:${await freePort()}`;
  // Debian's build knows the first switch, and InfluxData's the second.
  const config = `
    reporting-enabled = false
    reporting-disabled = true
    bind-address = "127.0.0.1:0"
    [meta]
    dir = "${cwd}/meta"
    [data]
    dir = "${cwd}/data"
    wal-dir = "${cwd}/wal"
    [monitor]
    store-enabled = false
    [http]
    bind-address = "${address}"
  `;
  writeFileSync(join(cwd, "influxdb.conf"), config);
  startTool(["influxd", "run", "-config", "influxdb.conf"], { cwd, env: { HOME: cwd } });
  await vi.waitFor(() => fetch(`http://${address}/ping`), { timeout: 20_000 });

  const post = async (path, parameters, body?) => {
    const response = await fetch(`http://${address}/${path}?${new URLSearchParams(parameters)}`, {
      method: "POST",
      body,
    });
    const text = await response.text();
    expect(response.ok, text).toBe(true);
    return text;
  };
  const ask = (db, q) => post("query", { db, q });
  const write = async (db, lines) => {
    await ask(db, `CREATE DATABASE "${db}"`);
    await post("write", { db }, lines);
  };
  /** Every point, with the tags and fields that it has. */
  const select = async (db) => {
    const seriesOf = async (q) => JSON.parse(await ask(db, q)).results.flatMap((result) => result.series);
    // One statement over several measurements would give a field a single type, and `fix` has two.
    const [{ values: measurements }] = await seriesOf("SHOW MEASUREMENTS");
    const series = await seriesOf(measurements.map(([name]) => `SELECT * FROM ${name}`).join(";"));
    const entriesOf = (columns, row) =>
      columns.map((key, index) => [key, row[index]]).filter(([, value]) => value !== null);
    return series.flatMap(({ columns, values }) => values.map((row) => Object.fromEntries(entriesOf(columns, row))));
  };
  return { write, select, ask };
}
