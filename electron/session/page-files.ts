import { readFileSync } from 'node:fs';
import { extname, join } from 'node:path';

const contentTypes: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

/** Set by `npm run dev`: the origin of Vite's server, which then supplies the page. */
export const devServer = import.meta.env.DEV ? process.env.PLAIT_DEV_SERVER : undefined;

/** Styles may be inline because the editor and the menus make their own; scripts never. */
function contentSecurityPolicy(connectTo: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "font-src 'self'",
    `connect-src ${connectTo}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** A file of the built page with the headers to send, or null. Both hosts serve only these. */
export function readPageFile(appFolder: string, path: string, connectTo = "'none'") {
  const name = path === '' ? 'index.html' : path;
  const contentType = contentTypes[extname(name)];
  if (!contentType || !/^(assets\/)?\w[\w.-]*$/.test(name)) return null;
  const body = readIfPossible(join(appFolder, 'dist/renderer', name));
  const headers = {
    'Content-Type': contentType,
    'Content-Security-Policy': contentSecurityPolicy(connectTo),
    // An asset's name holds a hash of its content.
    'Cache-Control': name.startsWith('assets/') ? 'max-age=31536000, immutable' : 'no-store',
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Referrer-Policy': 'no-referrer',
    'X-Content-Type-Options': 'nosniff',
  };
  return body && { body, headers };
}

function readIfPossible(path: string): Buffer | null {
  try {
    return readFileSync(path);
  } catch {
    return null;
  }
}
