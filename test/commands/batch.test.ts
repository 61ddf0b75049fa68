import { expect, test } from "vitest";
import { start, startBuilt, tinkerforge } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const SCRIPT =
  "# Größe\ncall lcd-20x4-bricklet Lcd set-default-text 0 'Größe'\n\n  # indented\ncall lcd-20x4-bricklet Lcd get-default-text 0";
const utf16 = (text) => Buffer.from(text, "utf16le");
const LIT = "call lcd-20x4-bricklet Lcd is-backlight-on";

test.each([
  ["UTF-8", Buffer.from(SCRIPT)],
  ["UTF-8 with a BOM and CRLF", Buffer.from(`\ufeff${SCRIPT.replaceAll("\n", "\r\n")}\r\n`)],
  ["CR line ends", Buffer.from(SCRIPT.replaceAll("\n", "\r"))],
  ["UTF-16 LE", utf16(`\ufeff${SCRIPT.replaceAll("\n", "\r\n")}`)],
  ["UTF-16 LE without a BOM", utf16(SCRIPT)],
  ["UTF-16 BE", utf16(`\ufeff${SCRIPT}`).swap16()],
  ["Windows-1252", Buffer.from(SCRIPT, "latin1")],
])("reads %s, even a byte at a time, over one connection", async (_name, bytes) => {
  const daemon = await startSimulator(["lcd-20x4-bricklet:Lcd"]);
  const { stdin, done } = start("batch", { daemon });
  for (const byte of bytes) await new Promise((next) => stdin.write(Buffer.of(byte), () => setImmediate(next)));
  stdin.end();
  expect(await done).toEqual({ exit: 0, stdout: "\ntext=Gr\\xf6\\xdfe\n", stderr: "" });
  expect(daemon.sockets).toHaveLength(1);
});

test("answers each line before the next is sent, and a signal ends the wait with exit 1", async () => {
  const { child, stdout, done } = startBuilt("batch", { daemon: await startSimulator(["lcd-20x4-bricklet:Lcd"]) });
  child.stdin.write(`${LIT} --execute 'cat; echo {backlight}'\n`);
  await stdout.until(/^false\n$/);
  child.stdin.write(`${LIT}\n`);
  await stdout.until(/backlight=false\n$/);
  child.kill("SIGTERM");
  expect(await done).toEqual({ exit: 1, stdout: "false\nbacklight=false\n", stderr: "" });
});

test("lines use the caller's own secret", async () => {
  const daemon = await startSimulator(["lcd-20x4-bricklet:Lcd"], { secret: "sesame" });
  expect((await tinkerforge("--secret sesame batch", { daemon, input: LIT })).stdout).toBe("backlight=false\n");
});

test("the dmx lines of a batch search for their Bricklet once", async () => {
  const daemon = await startSimulator(["dmx-bricklet:Dmx"]);
  const { stdin, stdout, done } = start("batch", { daemon });
  stdin.write("dmx channels 1=7\ndmx channels\n");
  await stdout.until(/1=7/);
  const sent = [];
  daemon.sockets[0].on("data", (data) => sent.push(data.toString("hex")));
  stdin.end("dmx channels\n");
  expect((await done).exit).toBe(0);
  const enumeration = "0000000008fe";
  expect(sent.join("")).not.toContain(enumeration);
  expect(sent).not.toEqual([]);
});
