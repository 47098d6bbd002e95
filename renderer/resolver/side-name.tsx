import type { Side, SideNames } from '../../core/service/contract/conflicts';
import { displayLine } from '../../core/service/model/text';

export function SideName({ side, names }: { side: Side; names: SideNames }) {
  const [name, role] = [displayLine(names[side].name), names[side].role];
  return (
    <h3 className={`side-name ${side}`} title={`${name} (${role})`}>
      <b className="truncate">{name}</b> <span className="truncate muted">({role})</span>
    </h3>
  );
}
