// The bar chart of the README: a panel for each operation, a bar for each implementation.
import { figure } from './report.mts';

export interface Bar {
  readonly name: string;
  readonly isOurs: boolean;
  /** One for each panel. */
  readonly ratios: readonly number[];
}

const [LABEL_WIDTH, PANEL_WIDTH, TOP, ROW] = [160, 220, 70, 26];

export function chart(title: string, panels: readonly string[], bars: readonly Bar[]): string {
  const [width, height] = [LABEL_WIDTH + panels.length * PANEL_WIDTH, TOP + bars.length * ROW + 12];
  const unit = (PANEL_WIDTH - 56) / Math.max(...bars.flatMap(({ ratios }) => ratios));
  const left = (panel: number): number => LABEL_WIDTH + panel * PANEL_WIDTH;
  const rows = bars.flatMap(({ name, isOurs, ratios }, row) => {
    const y = TOP + row * ROW;
    return [
      `<text x="${LABEL_WIDTH - 10}" y="${y + 14}" text-anchor="end">${name}</text>`,
      ...ratios.flatMap((ratio, panel) => {
        const length = Math.round(ratio * unit);
        return [
          `<rect x="${left(panel)}" y="${y}" width="${length}" height="19" fill="${isOurs ? '#0969da' : '#8c959f'}"/>`,
          `<text x="${left(panel) + length + 5}" y="${y + 14}">${figure(ratio)}×</text>`,
        ];
      }),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" role="img" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="12" y="24" font-size="14">${title}</text>`,
    ...panels.map(
      (name, panel) => `<text x="${left(panel)}" y="${TOP - 12}" font-weight="bold">${name}</text>`,
    ),
    ...rows,
    '</svg>\n',
  ].join('\n');
}
