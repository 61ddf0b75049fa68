import type { Hardware, Input, Model } from "../model.ts";

/** Only its two relays, which are set one at a time and read together. */
export function warpEnergyManagerV2(hardware: Hardware): Model {
  let switched: boolean[] | undefined;
  const relays = (): boolean[] => switched ?? hardware.generic<[boolean[]]>("get-relay-output")[0];
  // The generic reading holds the value.
  const input: Input = {
    field: { type: "bool", length: 2 },
    apply() {
      switched = undefined;
    },
  };
  return {
    handlers: {
      "get-relay-output": () => [relays()],
      "set-relay-output": (index: number, isClosed: boolean) => {
        switched = relays().with(index, isClosed);
      },
    },
    inputs: { "get-relay-output.output": input },
  };
}
