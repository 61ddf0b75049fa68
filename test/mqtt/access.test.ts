import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { connectClient, startBroker } from "../support/broker.ts";
import { createAuthority } from "../support/certificates.ts";
import { scratchFolder, start, startBuilt } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const GETTER = "tinkerforge/request/temperature_v2_bricklet/Tmp/get_temperature";
const PASSWORD = "horse-battery";
const SECRET = "staple-correct";
const trusted = createAuthority("trusted");
const stranger = createAuthority("stranger");

async function startBridge(broker, words, env) {
  const daemon = await startSimulator(["temperature-v2-bricklet:Tmp"]);
  const bridge = start(["mqtt", ...broker.args, ...words], { daemon, env });
  onTestFinished(bridge.interrupt);
  return bridge;
}

function trusting({ cert }) {
  const path = join(scratchFolder(), "authority.pem");
  writeFileSync(path, cert);
  return ["--broker-certificate", path];
}

test.each([
  ["the right name", "127.0.0.1", []],
  ["another name and --broker-tls-insecure", "127.0.0.2", ["--broker-tls-insecure"]],
])("TLS works with %s", async (_, address, words) => {
  const broker = await startBroker({ tls: trusted.issue(address) });
  const bridge = await startBridge(broker, [...trusting(trusted), ...words]);
  await bridge.stderr.until(/connected to Brick Daemon/);
  const client = await connectClient(broker, { protocol: "mqtts", rejectUnauthorized: false });
  expect(await client.ask(GETTER)).toEqual({ temperature: 2300 });
  expect(bridge.stderr.text).toContain(`connected to the broker at 127.0.0.1:${broker.port}`);
});

const UNKNOWN = /TLS failed: unable to verify .*--broker-certificate/;
test.each([
  ["another name", trusted.issue("127.0.0.2"), [], /TLS failed: .*does not match.*--broker-tls-insecure/],
  ["an unknown authority", stranger.issue("127.0.0.1"), [], UNKNOWN],
  ["an unknown authority and --broker-tls-insecure", stranger.issue("127.0.0.1"), ["--broker-tls-insecure"], UNKNOWN],
  ["an expired certificate", trusted.issue("127.0.0.1", -1), [], /TLS failed: certificate has expired/],
])("TLS with %s fails with the reason, before any login", async (_, tls, words, reason) => {
  const broker = await startBroker({ tls });
  let logins = 0;
  broker.aedes.authenticate = (_client, _user, _password, done) => done(null, ++logins > 0);
  const bridge = await startBridge(broker, [...trusting(trusted), ...words]);
  const [line] = await bridge.stderr.until(/.*\n/);
  expect(line).toMatch(reason);
  expect(line).toContain("Trying again in 1 s");
  expect(logins).toBe(0);
  expect((await bridge.interrupt()).exit).toBe(0);
});

test("a refused login is logged without the password, and tried again", async () => {
  const login = ["ada", "another"];
  const broker = await startBroker({ login });
  const bridge = await startBridge(broker, ["--debug", "--broker-username", "ada", "--broker-password", PASSWORD]);
  const [line] = await bridge.stderr.until(/error: .*\n/);
  expect(line).toMatch(/cannot connect to the broker at .*Not authorized.*--broker-username/);
  login[1] = PASSWORD;
  await bridge.stderr.until(/connected to Brick Daemon/);
  expect(bridge.stderr.text).not.toContain(PASSWORD);
});

// The built command, since a library would write past the streams that a test in this process can see.
test.each([
  ["--debug", {}],
  ["--debug and DEBUG=*", { DEBUG: "*" }],
])("password and secret come from the environment and stay out of the log with %s", async (_, more) => {
  const broker = await startBroker({ login: ["ada", PASSWORD] });
  const daemon = await startSimulator(["temperature-v2-bricklet:Tmp"], { secret: SECRET });
  const env = { TINKERFORGE_BROKER_PASSWORD: PASSWORD, TINKERFORGE_SECRET: SECRET, ...more };
  const bridge = startBuilt(["mqtt", ...broker.args, "--debug", "--broker-username", "ada"], { daemon, env });
  await bridge.stderr.until(/connected to Brick Daemon/);
  const client = await connectClient(broker, { username: "ada", password: PASSWORD });
  expect(await client.ask(GETTER)).toEqual({ temperature: 2300 });
  bridge.child.kill();
  const { exit, stdout, stderr } = await bridge.done;
  expect([exit, stdout]).toEqual([0, ""]);
  expect(stderr).toContain(`debug: received ${GETTER}`);
  const spellings = [PASSWORD, SECRET].flatMap((word) => [word, inspect(Buffer.from(word))]);
  expect(spellings.filter((each) => (stderr + JSON.stringify(client.messages)).includes(each))).toEqual([]);
});

test("a wrong secret is exit 26, and the error does not quote it", async () => {
  const broker = await startBroker();
  const daemon = await startSimulator([], { secret: "another" });
  const env = { TINKERFORGE_SECRET: SECRET };
  const { exit, stderr } = await start(["mqtt", ...broker.args, "--debug"], { daemon, env }).done;
  expect(exit).toBe(26);
  expect(stderr).toMatch(/authenticat/i);
  expect(stderr).not.toContain(SECRET);
});
