import { flag } from '../../format/options';
import { serveUploadPack } from '../../transport/serving/upload-pack';
import { defineCommand, expectOperands } from '../command';
import { serveFolder, servingOptions } from '../packs/serving';

export default defineCommand({
  summary: 'Answer a clone or fetch over standard input and output',
  usage: ['[<options>] <folder>'],
  options: {
    ...servingOptions,
    strict: flag('--[no-]strict', 'do not try <folder>/.git or <folder>.git'),
  },
  run(context, { options, operands }) {
    expectOperands(operands, 1);
    serveFolder(context, operands[0], serveUploadPack, options);
  },
});
