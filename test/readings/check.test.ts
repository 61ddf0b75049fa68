import { execFileSync, spawnSync } from "node:child_process";
import { describe, expect, onTestFinished, test } from "vitest";
import { Alarms } from "../../cli/commands/check/alarms.ts";
import { alerts, parseRange } from "../../cli/commands/check/range.ts";
import { start, startBuilt, tinkerforge } from "../support/cli.ts";
import { startRawDaemon } from "../support/raw-daemon.ts";
import { nextCall, startSimulator } from "../support/simulator.ts";

const STACK = ["temperature-v2-bricklet:Tmp", "humidity-v2-bricklet:Hum", "dmx-bricklet:Dmx", "tilt-bricklet:Tit"];
const check = async (words, options) =>
  tinkerforge(Array.isArray(words) ? ["check", ...words] : `check ${words}`, {
    daemon: await startSimulator(STACK),
    ...options,
  });

test.for([
  ["Tmp -w 10:30 -c 5:35", 0, "OK - Tmp.temperature is 23 °C | 'Tmp.temperature'=23;10:30;5:35"],
  ["t=Tmp --warning -10:20", 1, "WARNING - t is 23 °C | 't'=23;-10:20"],
  [
    "Hum -w 20 -c ~:40",
    2,
    "CRITICAL - Hum.humidity is 45 %, Hum.temperature is 23 °C | 'Hum.humidity'=45%;20;~:40 'Hum.temperature'=23;20;~:40",
  ],
  ["Hum -c @45:45", 2, "CRITICAL - Hum.humidity is 45 % | 'Hum.humidity'=45%;;@45:45 'Hum.temperature'=23;;@45:45"],
  ["Tmp", 0, "OK - Tmp.temperature is 23 °C | 'Tmp.temperature'=23"],
])("check %s", async ([words, exit, line]) => {
  expect(await check(words)).toEqual({ exit, stdout: `TINKERFORGE ${line}\n`, stderr: "" });
});

test.for([
  ["", "missing the readings"],
  ["Tmp -w 30:10", "starts above its end"],
  ["Tmp -w -5", "~:-5"],
  ["Tmp -w 1,5", "without a comma"],
  ["Tmp --warn 3", "did you mean --warning"],
  ["Tmp --for 1min", "--for needs --every"],
  ["Tmp.humidity", "has no reading"],
  ["a|b=Tmp", "'a¦b' cannot label"],
  ["Tit -w 1", "a range needs a number"],
  ["Dmx", "no readings"],
  ["barometer-bricklet", "no barometer-bricklet is connected"],
  ["t=Nix.temperature Tmp", "t is unknown (no answer from device Nix"],
  ["Tmp --every 1s --execute {nope}", "invalid placeholder"],
])("check %s is UNKNOWN", async ([words, cause]) => {
  const { exit, stdout } = await check(words);
  expect([exit, stdout]).toEqual([3, expect.stringMatching(/^TINKERFORGE UNKNOWN - [^|\n]*(\|[^|\n]*)?\n$/)]);
  expect(stdout).toContain(cause);
});

test("so is every failure around it, and help", async () => {
  const silent = await startRawDaemon(() => {});
  const results = await Promise.all([
    tinkerforge("check Tmp"),
    tinkerforge("--port nine check Tmp"),
    tinkerforge("check Tmp", { env: { TINKERFORGE_PORT: "x" } }),
    tinkerforge("--secret wrong check Tmp", { daemon: await startSimulator(STACK, { secret: "right" }) }),
    tinkerforge("check Tmp -t 50ms", { daemon: silent }),
  ]);
  for (const result of results)
    expect(result).toMatchObject({ exit: 3, stdout: expect.stringMatching(/^TINKERFORGE UNKNOWN - .*\n$/) });
  expect([(await tinkerforge("check --help")).exit, (await tinkerforge("check -V")).exit]).toEqual([3, 3]);
  const daemon = await startRawDaemon(() => command.child.kill("SIGTERM"));
  const command = startBuilt("check Tmp", { daemon });
  expect(await command.done).toMatchObject({ exit: 3, stdout: "TINKERFORGE UNKNOWN - interrupted\n" });
});

test("--execute runs at each change, with the all-clear and unknown, and a name stays text", async () => {
  const daemon = await startSimulator(STACK);
  const device = daemon.device("Tmp");
  const words = [
    "check",
    "a $(echo b)=Tmp.temperature",
    "-w",
    "30",
    "--every",
    "10ms",
    "--execute",
    "echo {state} {reading} [{value}]",
  ];
  const { stdout, interrupt } = start(words, { daemon });
  onTestFinished(interrupt);
  await nextCall(device, "get-temperature");
  await nextCall(device, "get-temperature");
  device.setInput("temperature", 3150);
  await stdout.until(/WARNING/);
  device.setPlugged(false);
  await stdout.until(/UNKNOWN/);
  device.setInput("temperature", 2000);
  device.setPlugged(true);
  await stdout.until(/OK.*\n/);
  expect(stdout.text).toBe("WARNING a $(echo b) [31.5]\nUNKNOWN a $(echo b) []\nOK a $(echo b) [20]\n");
});

test("without --execute, --every prints only the start and the changes", async () => {
  expect(await check("Tmp -w 20 --every 5ms --count 9")).toMatchObject({
    exit: 1,
    stdout: expect.stringMatching(/^[^\n]*WARNING.*\n$/),
  });
});

test.for([
  ["OWWWOO", "......"],
  ["OWWWWWO", "....W.."],
  ["WWWWOOOWOOOO", "...W.......O"],
  ["WCWCWC", "...W.."],
  ["CUCUCU", "...C.."],
  ["UUUUU", "...U."],
  ["WWWCCCCC", "...W.C.."],
  ["CCCCWOWO", "...C...W"],
])("with --for 3s, the states %s a second apart give %s", ([states, expected]) => {
  const alarms = new Alarms(3000);
  const names = { O: "OK", W: "WARNING", C: "CRITICAL", U: "UNKNOWN" };
  const changes = [...states].map(
    (letter, second) => alarms.update([{ key: "t", state: names[letter] }], 1000 * second).changed,
  );
  expect(changes.map(([change]) => change?.state[0] ?? ".").join("")).toBe(expected);
});

test("a selector that finds its device at last gets the all-clear", () => {
  const alarms = new Alarms(0);
  alarms.update([{ key: "Hum", state: "UNKNOWN" }], 0);
  expect(alarms.update([{ key: "Hum.humidity", state: "OK" }], 1).changed).toMatchObject([{ key: "Hum", state: "OK" }]);
  expect(alarms.update([{ key: "Hum.humidity", state: "OK" }], 2).changed).toEqual([]);
});

const hasPerl = !!process.env.REQUIRE_TOOLS || spawnSync("perl", ["-MMonitoring::Plugin", "-e", "1"]).status === 0;

describe.runIf(hasPerl)("Monitoring::Plugin", () => {
  const perl = (module, script, ...args) =>
    execFileSync("perl", [`-MMonitoring::Plugin::${module}`, "-e", script, "--", ...args], { encoding: "utf8" });

  test.for(["10", "10:", "~:10", "10:20", "@10:20", "-10.5:0", "@~:0", "0", "@10"])(
    "agrees on the range %s",
    (text) => {
      const values = [-11, -10.5, -1, 0, 0.1, 10, 10.1, 20, 21];
      const script =
        "$range = Monitoring::Plugin::Range->parse_range_string(shift); print map { $range->check_range($_) ? 1 : 0 } @ARGV";
      expect(values.map((value) => Number(alerts(parseRange(text), value))).join("")).toBe(
        perl("Range", script, text, ...values),
      );
    },
  );

  test("reads our performance data", async () => {
    const { stdout } = await check(["my room; east=Hum.humidity", "Tmp", "-w", "-5:50", "-c", "-9:60"]);
    const script =
      'print join("/", $_->label, $_->value, $_->uom, $_->warning, $_->critical), "\\n" for Monitoring::Plugin::Performance->parse_perfstring(shift)';
    expect(perl("Performance", script, stdout.split("| ")[1].trim())).toBe(
      "my room; east/45/%/-5:50/-9:60\nTmp.temperature/23//-5:50/-9:60\n",
    );
  });
});
