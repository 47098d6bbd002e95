import { receivePushes } from '../../operations/receive-push';
import { defineCommand, expectOperands } from '../command';
import { serveFolder, servingOptions } from '../packs/serving';

export default defineCommand({
  summary: 'Take a push over standard input and output',
  usage: ['[<options>] <folder>'],
  options: servingOptions,
  run(context, { options, operands }) {
    expectOperands(operands, 1);
    serveFolder(context, operands[0], receivePushes, { ...options, outlivesClient: true });
  },
});
