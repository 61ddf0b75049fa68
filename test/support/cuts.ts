import fc from "fast-check";

export const cuts = fc.array(fc.nat(), { maxLength: 40 });

/** The bytes in pieces, as a network might deliver them. */
export function cutAt(bytes, places) {
  const edges = [0, ...places.map((place) => place % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return edges.slice(1).map((end, index) => bytes.subarray(edges[index], end));
}
