import type { Definition } from "../grammar/definition.ts";
import { MQTT_OPTIONS } from "./options.ts";

export const MQTT_COMMAND: Definition = {
  name: "mqtt",
  summary: "Put the devices on an MQTT broker, as the MQTT bindings (tinkerforge_mqtt) do",
  options: MQTT_OPTIONS,
  examples: ["mqtt --broker-host broker.example", "mqtt --init-file init.json --restore-callbacks"],
  loadWithParser: async () => (await import("./command.ts")).mqtt,
};
