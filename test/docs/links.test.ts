// Every link within the project leads to a file, and every #anchor to a heading.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { withFolder } from '../support/process';
import { root } from '../support/resources';
import { pages } from './pages';

const proseOf = (file) => readFileSync(file, 'utf8').replaceAll(/^ *```[^]*?^ *```$/gm, '');

/** As GitHub makes them: no punctuation, hyphens for spaces, and a number after a repeat. */
function anchorsOf(file) {
  const slugs = [...proseOf(file).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .replaceAll(/\]\([^)]*\)/g, '')
      .toLowerCase()
      .replaceAll(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const repeats = slugs.slice(0, index).filter((earlier) => earlier === slug).length;
    return repeats === 0 ? slug : `${slug}-${repeats}`;
  });
}

function brokenLinks(file) {
  const prose = proseOf(file).replaceAll(/`[^`]*`/g, '');
  const links = [...prose.matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: (\S+)/gm)];
  return links
    .map(([, inline, defined]) => inline ?? defined)
    .filter((link) => {
      if (/^[a-z]+:/.test(link)) return false;
      const [path, anchor] = link.split('#');
      const target = path === '' ? file : resolve(dirname(file), path);
      if (!existsSync(target)) return true;
      return anchor !== undefined && target.endsWith('.md') && !anchorsOf(target).includes(anchor);
    });
}

test.each(pages)('the links of %s lead somewhere', (page) => {
  expect(brokenLinks(join(root, page))).toEqual([]);
});

test('a missing file and a missing heading are found', () =>
  withFolder((folder) => {
    const page = join(folder, 'page.md');
    const good = ['#the-nodecrypto-way', 'page.md#the-nodecrypto-way-1', 'https://example.com/#a'];
    const bad = ['other.md', '#a-comment', 'page.md#the-way'];
    const links = [...good, ...bad].map((link) => `[\`text\`](${link})`).join('\n');
    const heading = '## The `node:crypto` way\n';
    writeFileSync(page, `${heading}${heading}\`\`\`sh\n# A comment\n\`\`\`\n${links}`);
    expect(brokenLinks(page)).toEqual(bad);
  }));
