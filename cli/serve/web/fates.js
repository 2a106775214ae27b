// Which files of a group stay and which go, given the choices so far. The engine has the last word, by the same rules:
// engine/duplicates/rules/choices.c. The functions that make a choice only say what is to change.

/** @typedef {import('./api.js').Reviewed} Reviewed */
/** @typedef {{member: Reviewed, choice: import('./api.js').Choice, other: string}} Change */

/**
 * @param {Reviewed[]} group
 * @param {Reviewed} member
 */
export function isApart(group, member) {
  return member.choice === 'apart' && member.other !== member.content && group.some(each => each.content === member.other);
}

/** @param {Reviewed[]} group */
export function firstOf(group) {
  return group.find(member => member.choice === 'first') ?? group.find(member => !isApart(group, member)) ?? group[0];
}

/**
 * Why it cannot go, or nothing.
 * @param {Reviewed[]} group
 * @param {Reviewed} member
 * @param {Reviewed} first
 */
export function obstacle(group, member, first) {
  if (member === first) {
    return 'kept: choose another file as the best first';
  }
  if (first === group[0] && member.surplus) {
    return '';
  }
  return member.tie || (!first.can_be_first && 'kept: the first is in a bin') ||
    (member.content !== first.content && (member.raw || first.raw) && 'kept: a RAW file and its picture both stay') ||
    (member.companions && member.companions !== first.companions && 'kept: its RAW file, sidecar or video lies beside it') || '';
}

/**
 * @param {Reviewed[]} group
 * @param {Reviewed} member
 * @param {Reviewed} first
 * @returns {{goes: boolean, reason: string, isProven?: boolean}}
 */
export function fateOf(group, member, first = firstOf(group)) {
  const isTwin = member.content === first.content;
  if (member === first) {
    return {goes: false, reason: member === group[0] ? 'kept: as Gyre judges them' : 'kept: as you chose'};
  }
  if (member.choice === 'keep' || member.choice === 'first' || (member.choice === 'apart' && !isTwin)) {
    return {goes: false, reason: isApart(group, member) ? 'kept: you said that it is no copy' : 'kept: you chose to keep it'};
  }
  const isCompared = first.content === group[0].content;
  const isProven = first === group[0] ? member.surplus : isTwin || (isCompared && member.surplus);
  const isMarked = member.choice === 'drop' && member.other === first.content;
  const ownReason = isCompared ? member.reason : 'kept: not compared with the file that you chose';
  const hindrance = obstacle(group, member, first);
  if (!isProven && !isMarked) {
    return {goes: false, reason: ownReason};
  }
  const reason = !isProven ? `you marked it to go (${ownReason.replace('kept: ', '')})` : isTwin ? 'same bytes' : ownReason;
  return hindrance ? {goes: false, reason: hindrance} : {goes: true, isProven, reason};
}

/** @param {Reviewed[]} group */
export function leaving(group) {
  const first = firstOf(group);
  return group.map(member => ({member, ...fateOf(group, member, first)})).filter(fate => fate.goes);
}

/** @type {(member: Reviewed, choice: import('./api.js').Choice, other?: Reviewed) => Change} */
const change = (member, choice, other) => ({member, choice, other: other?.content ?? ''});

/**
 * The first is named too, so that the server makes sure that it is still there.
 * @param {Reviewed[]} group
 * @param {Reviewed[]} members
 */
export function drop(group, members) {
  const first = firstOf(group);
  const able = members.filter(member =>
    !isApart(group, member) && !obstacle(group, member, first) && !fateOf(group, member, first).goes);
  return able.length > 0 ? [change(first, 'first'), ...able.map(member => change(member, 'drop', first))] : [];
}

/**
 * @param {Reviewed[]} group
 * @param {Reviewed[]} members
 */
export function keep(group, members) {
  const first = firstOf(group);
  return members.filter(member => member !== first && !isApart(group, member) && member.choice !== 'keep')
    .map(member => change(member, 'keep'));
}

/**
 * What went still goes. The earlier first goes only if it has the same bytes.
 * @param {Reviewed[]} group
 * @param {Reviewed} chosen
 */
export function putFirst(group, chosen) {
  const first = firstOf(group);
  if (chosen === first || !chosen.can_be_first || isApart(group, chosen)) {
    return [];
  }
  return [change(chosen, 'first'), ...group.filter(member => member !== chosen && !isApart(group, member)).map(member => {
    if (fateOf(group, member, first).goes) {
      return obstacle(group, member, chosen) ? change(member, 'keep') : change(member, 'drop', chosen);
    }
    // Only the engine can tell whether the chosen file has all of this one's companions.
    const isDoubtful = member.companions && member.companions !== chosen.companions;
    return change(member, member.choice === 'keep' || isDoubtful ? 'keep' : 'none');
  })];
}

/**
 * It holds for all files with the same bytes. Those of the first are copies for sure, so they are only kept.
 * @param {Reviewed[]} group
 * @param {Reviewed[]} members
 */
export function setApart(group, members) {
  const first = firstOf(group);
  const contents = new Set(members.map(member => member.content));
  return [...keep(group, members.filter(member => member.content === first.content)),
    ...group.filter(member => member.content !== first.content && contents.has(member.content) && !isApart(group, member))
      .map(member => change(member, 'apart', first))];
}

/** @param {Reviewed[]} members */
export function reset(members) {
  return members.filter(member => member.choice !== 'none').map(member => change(member, 'none'));
}
