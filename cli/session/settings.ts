import { DEFAULT_PORT, type Endpoint } from "../connection/endpoint.ts";

/** What the global options decide. */
export interface Settings extends Endpoint {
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
