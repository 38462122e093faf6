// Builds the page into dist/web, as static files that need nothing from elsewhere.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { build } from 'esbuild';

const outdir = 'dist/web';

/** The page shows the real results, so it leaves out the expectations that end each example. */
function examples() {
  const isBuiltIn = (path) => path.endsWith('.ilv') && !path.startsWith('extensions');
  const paths = readdirSync('examples', { recursive: true }).filter(isBuiltIn);
  return paths.sort().map((path) => {
    const lines = readFileSync(join('examples', path), 'utf8').split(/\r?\n/);
    const end = lines.findLastIndex((line) => line.trim() !== '' && !line.startsWith(';;>'));
    return { name: path.replaceAll(sep, '/'), text: lines.slice(0, end + 1).join('\n'), variants: [] };
  });
}

/** The notices of the packages that the page contains. */
function licences({ inputs }) {
  const folders = Object.keys(inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const files = readdirSync(folder).filter((file) => /^(mit-)?licen[cs]e/i.test(file));
    const texts = files.map((file) => readFileSync(join(folder, file), 'utf8'));
    return [`${name} ${version} (${license})`, ...texts].join('\n\n');
  });
}

export async function buildWeb(plugins) {
  const { metafile } = await build({
    entryPoints: { page: 'web/page/main.tsx', worker: 'web/worker/main.ts', style: 'web/styles/index.css' },
    outdir,
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: ['chrome117', 'firefox117', 'safari16.4'],
    // KaTeX offers each font in three formats, and these browsers all take the first.
    loader: { '.woff2': 'file', '.woff': 'empty', '.ttf': 'empty' },
    metafile: true,
    plugins,
    logLevel: 'warning',
  });
  copyFileSync('web/index.html', join(outdir, 'index.html'));
  writeFileSync(join(outdir, 'examples.json'), JSON.stringify(examples()));
  writeFileSync(join(outdir, 'program.json'), 'null');
  writeFileSync(join(outdir, 'stamps.json'), 'null');
  writeFileSync(join(outdir, 'licences.txt'), licences(metafile).join('\n\n\n'));
}
