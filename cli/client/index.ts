// The package's main entry. api.d.ts declares it.
export { TinkerforgeError } from "../protocol/errors.ts";
export { connect } from "./stack.ts";
