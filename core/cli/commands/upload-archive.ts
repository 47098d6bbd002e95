import { serveUploadArchive } from '../../transport/serving/upload-archive';
import { defineCommand, expectOperands } from '../command';
import { serveFolder } from '../packs/serving';

export default defineCommand({
  summary: 'Answer archive --remote over standard input and output',
  usage: ['<folder>'],
  options: {},
  run(context, { operands }) {
    expectOperands(operands, 1);
    serveFolder(context, operands[0], serveUploadArchive, {});
  },
});
