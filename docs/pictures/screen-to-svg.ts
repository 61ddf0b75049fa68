// Draws text with the escapes that the live views use: bold, dim, the eight basic colours and 24-bit colours.

const CELL = { width: 9, height: 18 };
const MARGIN = 14;
const INK = "#d8dee9";
const PAPER = "#1c2028";
const BASIC_COLOURS = ["#000000", "#e06c75", "#98c379", "#e5c07b", "#61afef", "#c678dd", "#56b6c2", INK];
/** Fonts leave gaps around block characters, so those are drawn as rectangles. */
const RISING_BLOCKS = "▁▂▃▄▅▆▇█";
const WIDENING_BLOCKS = "▏▎▍▌▋▊▉";

interface Style {
  readonly ink?: string;
  readonly paper?: string;
  readonly isBold?: boolean;
  readonly isDim?: boolean;
}

export function screenToSvg(screen: string, columns: number): string {
  const lines = screen
    .replace(/\x1b\[[?\d]*[A-Za-ln-z]/g, "")
    .trimEnd()
    .split("\n");
  const size = `width="${columns * CELL.width + 2 * MARGIN}" height="${lines.length * CELL.height + 2 * MARGIN}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="15" shape-rendering="crispEdges">
<rect ${size} fill="${PAPER}"/>
${lines.map(drawLine).join("\n")}
</svg>
`;
}

function drawLine(line: string, row: number): string {
  const y = MARGIN + row * CELL.height;
  let x = MARGIN;
  let style: Style = {};
  let svg = "";
  for (const [token, codes] of line.matchAll(/\x1b\[([\d;]*)m|[^\x1b ▀-▏]+|./gu)) {
    if (codes !== undefined) {
      style = restyled(style, codes.split(";").map(Number));
      continue;
    }
    const width = [...token].length * CELL.width;
    if (style.paper) svg += rectangle(x, y, width, CELL.height, style.paper);
    if (token !== " ") svg += drawToken(token, x, y, style);
    x += width;
  }
  return svg;
}

function drawToken(token: string, x: number, y: number, { ink = INK, isBold, isDim }: Style): string {
  const { width, height } = CELL;
  const rise = (height * (RISING_BLOCKS.indexOf(token) + 1)) / 8;
  const reach = (width * (WIDENING_BLOCKS.indexOf(token) + 1)) / 8;
  if (token === "▀") return rectangle(x, y, width, height / 2, ink);
  if (rise > 0) return rectangle(x, y + 2 + 0.8 * (height - rise), width, 0.8 * rise, ink);
  if (reach > 0) return rectangle(x, y + 2, reach, 0.8 * height, ink);
  const style = `${isBold ? ' font-weight="bold"' : ""}${isDim ? ' opacity="0.6"' : ""}`;
  const text = token.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${x}" y="${y + 14}" fill="${ink}"${style}>${text}</text>`;
}

function rectangle(x: number, y: number, width: number, height: number, fill: string): string {
  return `<path d="M${x} ${y.toFixed(1)}h${width}v${height.toFixed(1)}h-${width}z" fill="${fill}"/>`;
}

function restyled(style: Style, [code = 0, , ...rgb]: readonly number[]): Style {
  const colour = `#${Buffer.from(rgb).toString("hex")}`;
  if (code === 1) return { ...style, isBold: true };
  if (code === 2) return { ...style, isDim: true };
  if (code === 22) return { ...style, isBold: false, isDim: false };
  if (code >= 30 && code <= 39) return { ...style, ink: code === 38 ? colour : BASIC_COLOURS[code - 30] };
  if (code === 48 || code === 49) return { ...style, paper: code === 48 ? colour : undefined };
  return code === 0 ? {} : style;
}
