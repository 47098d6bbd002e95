// Draws assets/icon.svg as the PNG, and as the icon files of Windows and macOS.
import { chromium } from '@playwright/test';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../electron/scripts/install.js';
import { findChromium } from '../e2e/support/host';

const asset = (extension: string) => join(root, `assets/icon.${extension}`);
const icoSizes = [16, 24, 32, 48, 64, 256];
const icnsSizes = { ic11: 32, ic12: 64, ic07: 128, ic08: 256, ic09: 512, ic10: 1024 };

const browser = await chromium.launch(await findChromium());
const page = await browser.newPage();
await page.setContent(`<style>*{margin:0}svg{display:block}</style>${readFileSync(asset('svg'))}`);
const drawn = new Map<number, Buffer>();
for (const size of new Set([...icoSizes, ...Object.values(icnsSizes)])) {
  await page.setViewportSize({ width: size, height: size });
  drawn.set(size, await page.screenshot({ omitBackground: true }));
}
await browser.close();

writeFileSync(asset('png'), drawn.get(512)!);
writeFileSync(asset('ico'), ico(icoSizes));
const entries = Object.entries(icnsSizes).map(([type, size]) => icnsPart(type, drawn.get(size)!));
writeFileSync(asset('icns'), icnsPart('icns', Buffer.concat(entries)));

function ico(sizes: number[]) {
  const directory = Buffer.alloc(6 + 16 * sizes.length);
  directory.writeUInt16LE(1, 2);
  directory.writeUInt16LE(sizes.length, 4);
  let offset = directory.length;
  for (const [at, size] of sizes.entries()) {
    const entry = directory.subarray(6 + 16 * at);
    // Width, height, no palette, a reserved byte, one plane and 32 bits.
    entry.set([size % 256, size % 256, 0, 0, 1, 0, 32, 0]);
    entry.writeUInt32LE(drawn.get(size)!.length, 8);
    entry.writeUInt32LE(offset, 12);
    offset += drawn.get(size)!.length;
  }
  return Buffer.concat([directory, ...sizes.map((size) => drawn.get(size)!)]);
}

function icnsPart(type: string, content: Buffer) {
  const part = Buffer.concat([Buffer.from(type), Buffer.alloc(4), content]);
  part.writeUInt32BE(part.length, 4);
  return part;
}
