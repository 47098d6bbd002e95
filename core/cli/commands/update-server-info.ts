import { flag } from '../../format/options';
import { updateServerInfo } from '../../transport/serving/server-info';
import { defineCommand, expectOperands } from '../command';

export default defineCommand({
  summary: 'List refs and packs for a plain web server',
  usage: ['[-f]'],
  options: { force: flag('-f, --force', 'write the lists even if they are up to date') },
  run(context, { options, operands }) {
    expectOperands(operands, 0);
    updateServerInfo(context.repository, options);
  },
});
