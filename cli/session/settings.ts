import { DEFAULT_PORT, type Endpoint } from "../connection/endpoint.ts";

/** What the global options decide. */
export interface Settings extends Endpoint {
  /** An option or the environment has named them, so a rig may not. */
  readonly isHostChosen: boolean;
  readonly isPortChosen: boolean;
  readonly itemSeparator: string;
  readonly groupSeparator: string;
  readonly arrayEllipsis: string;
  readonly escapedInput: boolean;
  readonly escapedOutput: boolean;
  readonly symbolicInput: boolean;
  readonly symbolicOutput: boolean;
  readonly json: boolean;
  readonly units: boolean;
}

export const DEFAULT_SETTINGS: Settings = {
  host: "localhost",
  port: DEFAULT_PORT,
  secret: "",
  isHostChosen: false,
  isPortChosen: false,
  itemSeparator: ",",
  groupSeparator: "\n",
  arrayEllipsis: "..",
  escapedInput: true,
  escapedOutput: true,
  symbolicInput: true,
  symbolicOutput: true,
  json: false,
  units: false,
};
