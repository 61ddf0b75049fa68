export function loadParser(): typeof import("@rgrove/parse-xml");
