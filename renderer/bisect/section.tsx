import { ChevronRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';

interface SectionProps {
  title: string;
  note?: string;
  startsOpen?: boolean;
  /** Not drawn while it is closed, so what it reads is read only on demand. */
  children: ReactNode;
}

export function Section({ title, note, startsOpen = false, children }: SectionProps) {
  const [isOpen, setOpen] = useState(startsOpen);
  return (
    <section className="bisect-section" aria-label={title}>
      <button
        type="button"
        className="bisect-disclosure"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        <ChevronRight size={14} aria-hidden />
        <span className="spacer">{title}</span>
        {note && <span className="muted">{note}</span>}
      </button>
      {isOpen && <div className="bisect-block">{children}</div>}
    </section>
  );
}
