import { expect, test } from "vitest";
import { resolveDiscoveryOptions } from "../../../cli/mqtt/discovery/options.ts";
import { readOptions } from "../../../cli/mqtt/settings.ts";

const resolve = (line) => resolveDiscoveryOptions(readOptions(line.split(" ")));

test.each([
  ["--discovery", { prefix: "homeassistant/", intervalMs: 5000, usesCallbacks: false }],
  ["--discovery --discovery-prefix ha/ --discovery-interval 20", { prefix: "ha/", intervalMs: 20 }],
  ["--discovery --discovery-interval 86400000 --discovery-callbacks", { intervalMs: 86_400_000, usesCallbacks: true }],
])("%s is accepted", (line, options) => expect(resolve(line)).toMatchObject(options));

test.each([
  ["--discovery --discovery-interval 19", /must be 20 to/],
  ["--discovery --discovery-interval 86400001", /must be 20 to/],
  ["--discovery-callbacks", /needs --discovery/],
])("%s is refused", (line, problem) => expect(() => resolve(line)).toThrow(problem));
