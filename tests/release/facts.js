// A surface as plain statements, and the rule by which a later one keeps an earlier one.

function add(table, subject, statements) {
  table[subject] = [...new Set([...(table[subject] ?? []), ...statements])];
}

export class Facts {
  /** For each subject, such as a flag, what users may rely on. None of it may go. */
  offers = {};
  /** For each subject, what users must do. Nothing may be added. */
  demands = {};
  /** For each subject, those that it cannot be used with. Only new subjects may be added. */
  conflicts = {};

  offer(subject, ...statements) {
    add(this.offers, subject, statements);
  }

  demand(subject, statement) {
    add(this.demands, subject, [statement]);
  }

  conflict(subject, other) {
    add(this.conflicts, subject, [other]);
  }
}

const missingFrom = (list = [], wanted = []) => wanted.filter((item) => !list.includes(item));

/** Says what a user of `released` would lose in `today`, a sentence for each loss. */
export function lostFacts(released, today) {
  return Object.entries(released.offers).flatMap(([subject, statements]) => {
    if (!(subject in today.offers)) return [`${subject} is gone`];

    const withdrawn = missingFrom(today.offers[subject], statements);
    const demanded = missingFrom(released.demands[subject], today.demands[subject]);
    const conflicts = missingFrom(released.conflicts[subject], today.conflicts[subject]);
    const oldConflicts = conflicts.filter((other) => other in released.offers);
    return [
      ...withdrawn.map((statement) => `${subject} no longer: ${statement}`),
      ...demanded.map((statement) => `${subject} newly ${statement}`),
      ...oldConflicts.map((other) => `${subject} newly conflicts with ${other}`),
    ];
  });
}
