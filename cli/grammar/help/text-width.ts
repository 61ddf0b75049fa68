/**
 * Stands in for `string-width` in the bundle. yargs measures only our own help texts, which have no wide characters,
 * and that package's emoji pattern takes as long to compile as Node takes to start.
 */
export default function textWidth(text: string): number {
  return text.length;
}
