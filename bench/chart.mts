// The bar chart of the README: a panel for each operation, a bar for each implementation.
import { cellsOf, figure } from './report.mts';

const TITLE =
  "Speed-up over Node 26's node:crypto, as the geometric mean of ML-DSA-44, -65 and -87";

const [LABEL_WIDTH, PANEL_WIDTH, TOP, ROW] = [160, 220, 70, 26];

/** Draws the first three columns of the `core` section. */
export function chart(section: string): string {
  const [heading = [], ...table] = cellsOf(section);
  const panels = heading.slice(1, 4);
  const bars = table.map(([name = '', ...cells]) => ({
    name,
    ratios: cells.slice(0, 3).map(Number),
  }));
  const [width, height] = [LABEL_WIDTH + panels.length * PANEL_WIDTH, TOP + bars.length * ROW + 12];
  const unit = (PANEL_WIDTH - 56) / Math.max(...bars.flatMap(({ ratios }) => ratios));
  const left = (panel: number): number => LABEL_WIDTH + panel * PANEL_WIDTH;
  const rows = bars.flatMap(({ name, ratios }, row) => {
    const y = TOP + row * ROW;
    return [
      `<text x="${LABEL_WIDTH - 10}" y="${y + 14}" text-anchor="end">${name}</text>`,
      ...ratios.flatMap((ratio, panel) => {
        const length = Math.round(ratio * unit);
        return [
          `<rect x="${left(panel)}" y="${y}" width="${length}" height="19" fill="${name.startsWith('mldsa ') ? '#0969da' : '#8c959f'}"/>`,
          `<text x="${left(panel) + length + 5}" y="${y + 14}">${figure(ratio)}×</text>`,
        ];
      }),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" role="img" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<title>${TITLE}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="12" y="24" font-size="14">${TITLE}</text>`,
    ...panels.map(
      (name, panel) => `<text x="${left(panel)}" y="${TOP - 12}" font-weight="bold">${name}</text>`,
    ),
    ...rows,
    '</svg>\n',
  ].join('\n');
}
