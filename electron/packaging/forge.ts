// Forge's own command would look for itself in the project's node_modules.
import { join } from 'node:path';
import { api } from '@electron-forge/core';

const [action, outDir] = process.argv.slice(2);
const options = { dir: join(import.meta.dirname, '../..'), outDir, interactive: true };
await (action === 'make' ? api.make(options) : api.package(options));
