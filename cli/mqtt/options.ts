import type { Option } from "../grammar/options.ts";

/** Two options of which the later one wins. */
function opposites(first: Option, second: Option): Option[] {
  return [
    { ...first, cancels: second.name },
    { ...second, cancels: first.name },
  ];
}

/** The options of the MQTT bindings, and after them ours, which are `isAdded` so that they take no prefix away. */
export const MQTT_OPTIONS: readonly Option[] = [
  { name: "version", letter: "v", help: "show the version and exit", isFinal: true },
  { name: "cmdline-file", value: "file", help: "read more options from a file; the command line wins over it" },
  { name: "ipcon-host", value: "host", help: "where Brick Daemon runs (default: TINKERFORGE_HOST, or localhost)" },
  { name: "ipcon-port", value: "port", help: "its port (default: TINKERFORGE_PORT, or 4223)" },
  { name: "ipcon-auth-secret", value: "secret", help: "authenticate with this secret (default: TINKERFORGE_SECRET)" },
  { name: "ipcon-timeout", value: "ms", help: "how long to wait for a device (default: 2500)" },
  { name: "broker-host", value: "host", help: "where the broker runs (default: localhost)" },
  { name: "broker-port", value: "port", help: "its port (default: 1883, with TLS too)" },
  { name: "broker-username", value: "name", help: "log in to the broker as this user" },
  { name: "broker-password", value: "password", help: "the user's password (default: TINKERFORGE_BROKER_PASSWORD)" },
  { name: "broker-certificate", value: "file", help: "use TLS, and trust only the authorities in this file" },
  ...opposites(
    { name: "broker-tls-secure", help: "check the host name in the broker's certificate (default)" },
    { name: "broker-tls-insecure", help: "skip that check; the authority is still checked" },
  ),
  { name: "global-topic-prefix", value: "prefix", help: "what all topics start with (default: tinkerforge/)" },
  ...opposites(
    { name: "debug", help: "log the topic of every request" },
    { name: "no-debug", help: "do not (default)" },
  ),
  ...opposites(
    { name: "symbolic-response", help: "publish symbols where values have them (default)" },
    { name: "no-symbolic-response", help: "publish plain values" },
  ),
  ...opposites(
    { name: "int64-string-response", help: "publish 64-bit integers as strings" },
    { name: "no-int64-string-response", help: "publish them as numbers (default)" },
  ),
  ...opposites(
    { name: "show-payload", help: "quote a payload that cannot be parsed in the error" },
    { name: "hide-payload", help: "leave it out (default)" },
  ),
  ...opposites(
    { name: "init-file", value: "file", help: "handle the messages in this JSON file at the start" },
    { name: "no-init-file", help: "use no such file (default)" },
  ),
  {
    name: "restore-callbacks",
    help: "repeat a device's measuring and callback settings when it appears or restarts",
    isAdded: true,
  },
  { name: "discovery", help: "offer the devices, and the rig's lights, to Home Assistant and openHAB", isAdded: true },
  { name: "discovery-prefix", value: "topic", help: "where they look (default: homeassistant)", isAdded: true },
  { name: "discovery-interval", value: "ms", help: "how often it reads the sensors (default: 5000)", isAdded: true },
  { name: "discovery-callbacks", help: "have inputs report their changes, instead of polling them", isAdded: true },
  { name: "rig", value: "file", help: "the rig whose fixtures it offers (default: as for dmx)", isAdded: true },
];
