import { chooseTests } from '../../../core/history/bisect/choice';
import { Suspects } from '../../../core/history/bisect/suspects';
import { openRepository } from '../../../core/store/repository';

const started = performance.now();
const repository = openRepository(process.argv[2]);
const suspects = new Suspects(repository, [{ id: repository.refs.head().id! }]);
const [choice] = chooseTests(suspects);
const time = performance.now() - started;
console.log(JSON.stringify({ time, count: suspects.count, ...choice }));
