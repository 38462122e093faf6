import type { Name } from '../../core/calculus/name.js';
import { controls } from '../../core/calculus/table.js';
import { mix } from '../../core/structure/digest.js';
import type { Layout } from '../engine/layout.js';
import type { Owner, Slot } from '../engine/parts.js';
import { type Permutation, renamed, renamedName, rootsOf, rotation } from './permutation.js';
import { poolRecords } from './pools.js';
import { type Constants, rolesIn } from './roles.js';

/** A child of main that may be renamed, and what the last survey found of it. */
export class Member {
  /** Itself and the names made from it, in any state. */
  readonly owners: Owner[] = [];
  /** The cells that mention it or its names; only the first `size`. */
  readonly sightings: Sighting[] = [];
  size = 0;
  /** Hashes of its roles in the cells that mention no other member, and in the rest. */
  own = 0;
  shared = 0;
  /** A hash of the roles of the members that it shares cells with. */
  company = 0;

  constructor(readonly name: Name) {}
}

/** An order that does not depend on names. Members that are equal in it may be twins. */
export function compareMembers(left: Member, right: Member): number {
  return (
    right.size - left.size ||
    left.own - right.own ||
    left.shared - right.shared ||
    left.company - right.company
  );
}

/** A cell with so many members has too many images to work each out. */
const MANY_MEMBERS = 6;

interface Image {
  readonly place: number;
  readonly value: number;
}

/** One cell of one slot, with the members in it. */
class Sighting {
  /** By where the members go. */
  images: Map<number | string, Image> | null = null;
  /** The last listing of moves that has taken it in. */
  listedIn = 0;
  /** With many members: for each, those of its role if they are twins in this cell, as in a set of them. */
  peers: Map<Name, readonly Name[]> | null = null;

  constructor(
    readonly slot: Slot,
    readonly cell: unknown,
    readonly members: readonly Member[],
    readonly roles: readonly number[],
  ) {}
}

/**
 * Finds where some children of main stand in the current state, and permutes them there. Main's control
 * and the record of pools are left out of both.
 */
export class Census {
  readonly members = new Map<Name, Member>();
  /** By place and value; `null` for a cell that cannot be renamed. */
  private readonly sightings: (Sighting | null)[][] = [];
  private readonly sharedSightings: Sighting[] = [];
  private readonly control: Slot;
  private ownersSeen = 0;
  private listings = 0;

  constructor(
    private readonly layout: Layout,
    private readonly main: Name,
    names: Iterable<Name>,
    private readonly constants: Constants,
  ) {
    this.control = layout.slot(controls, main);
    const sorted = [...names].sort((left, right) => Number(left.number) - Number(right.number));
    for (const name of sorted) this.members.set(name, new Member(name));
  }

  /** Gives false if the state has a cell that cannot be renamed. All else needs a survey of the current state. */
  survey(): boolean {
    const { values } = this.layout.row;
    this.clear();
    for (const { table, slots } of this.layout.columns) {
      if (table === poolRecords) continue;
      for (const slot of slots) {
        const value = values[slot.place] as number;
        if (value === 0 || slot === this.control) continue;
        const sighting = this.sightingOf(slot, value);
        if (sighting === null) return false;
        this.count(sighting);
      }
    }
    for (const sighting of this.sharedSightings) this.noteCompany(sighting);
    return true;
  }

  /** Splits the members into groups in which every permutation leaves the surveyed cells exactly as they are. */
  twinsAmong(members: readonly Member[]): Member[][] {
    return runsOf(members).flatMap((run) => (this.areTwins(run) ? [run] : run.map((member) => [member])));
  }

  permute(permutation: Permutation): void {
    const { row } = this.layout;
    const moves = this.movesOf(permutation);
    const filled = new Set<number>();
    for (let at = 0; at < moves.length; at += 3) {
      const [place, value] = [moves[at + 1] as number, moves[at + 2] as number];
      filled.add(place);
      if (row.values[place] !== value) row.set(place, value);
    }
    for (let at = 0; at < moves.length; at += 3) {
      if (!filled.has(moves[at] as number)) row.set(moves[at] as number, 0);
    }
    for (const kind of new Set([...permutation.keys()].map((name) => name.kind))) this.findFirstFree(kind);
  }

  private clear(): void {
    this.sharedSightings.length = 0;
    for (const member of this.members.values()) {
      member.size = 0;
      member.own = 0;
      member.shared = 0;
      member.company = 0;
    }
  }

  private sightingOf(slot: Slot, value: number): Sighting | null {
    const ofSlot = this.sightings[slot.place] ?? [];
    const known = ofSlot[value];
    if (known !== undefined) return known;
    const cell = slot.entries[value]?.cell;
    const keyed = { table: slot.column.table.name, key: slot.owner.name, cell };
    const roles = rolesIn(keyed, this.members, this.constants);
    const members = [...(roles?.keys() ?? [])].map((name) => this.members.get(name) as Member);
    const sighting = roles && new Sighting(slot, cell, members, [...roles.values()]);
    this.sightings[slot.place] = ofSlot;
    ofSlot[value] = sighting;
    return sighting;
  }

  private count(sighting: Sighting): void {
    const { members, roles } = sighting;
    if (members.length > 1) this.sharedSightings.push(sighting);
    for (let at = 0; at < members.length; at++) {
      const member = members[at] as Member;
      member.sightings[member.size++] = sighting;
      if (members.length === 1) member.own = (member.own + (roles[at] as number)) | 0;
      else member.shared = (member.shared + (roles[at] as number)) | 0;
    }
  }

  private noteCompany({ members, roles }: Sighting): void {
    let all = 0;
    for (let at = 0; at < members.length; at++) {
      const { own, shared } = members[at] as Member;
      all = (all + mix(mix(roles[at] as number, own), shared)) | 0;
    }
    for (let at = 0; at < members.length; at++) {
      const member = members[at] as Member;
      member.company = (member.company + mix(all, roles[at] as number)) | 0;
    }
  }

  /** One swap and one rotation generate every permutation. */
  private areTwins(run: readonly Member[]): boolean {
    if (run.length < 2) return true;
    const names = run.map(({ name }) => name);
    return this.fixes(rotation(names.slice(0, 2))) && (names.length === 2 || this.fixes(rotation(names)));
  }

  private fixes(permutation: Permutation): boolean {
    const moves = this.movesOf(permutation);
    const { values } = this.layout.row;
    for (let at = 0; at < moves.length; at += 3) {
      if (values[moves[at + 1] as number] !== moves[at + 2]) return false;
    }
    return true;
  }

  /** Triples of a place that is not zero and may change, the place that it goes to, and its value there. */
  private movesOf(permutation: Permutation): number[] {
    const moves: number[] = [];
    this.listings++;
    this.listOwners();
    for (const name of permutation.keys()) {
      const member = this.members.get(name) as Member;
      for (let at = 0; at < member.size; at++) {
        const sighting = member.sightings[at] as Sighting;
        if (sighting.listedIn === this.listings) continue;
        sighting.listedIn = this.listings;
        if (sighting.members.length >= MANY_MEMBERS && this.movesOnlyPeers(sighting, permutation)) continue;
        const { place, value } = this.imageOf(sighting, permutation);
        moves.push(sighting.slot.place, place, value);
      }
      for (const owner of member.owners) this.moveAllocation(owner, permutation, moves);
    }
    return moves;
  }

  private movesOnlyPeers(sighting: Sighting, permutation: Permutation): boolean {
    sighting.peers ??= this.peersIn(sighting);
    const { peers } = sighting;
    for (const [from, to] of permutation) {
      if (peers.get(from) !== peers.get(to)) return false;
    }
    return true;
  }

  private peersIn(sighting: Sighting): Map<Name, readonly Name[]> {
    const { slot, members, roles } = sighting;
    const keeps = (names: readonly Name[]): boolean => {
      const { place, value } = this.imageOf(sighting, rotation(names));
      return place === slot.place && value === this.layout.row.values[place];
    };
    const peers = new Map<Name, readonly Name[]>();
    for (const role of new Set(roles)) {
      const names = members.filter((_, at) => roles[at] === role).map(({ name }) => name);
      const areTwins = names.length > 1 && keeps(names.slice(0, 2)) && keeps(names);
      for (const name of names) peers.set(name, areTwins ? names : [name]);
    }
    return peers;
  }

  private listOwners(): void {
    const { owners } = this.layout;
    for (; this.ownersSeen < owners.length; this.ownersSeen++) {
      const owner = owners[this.ownersSeen] as Owner;
      for (const root of rootsOf(owner.name)) this.members.get(root)?.owners.push(owner);
    }
  }

  private imageOf(sighting: Sighting, permutation: Permutation): Image {
    const { slot, cell, members } = sighting;
    const key =
      members.length === 1 ? destinationOf(members[0] as Member, permutation) : keyOf(members, permutation);
    sighting.images ??= new Map();
    const known = sighting.images.get(key);
    if (known !== undefined) return known;
    const { layout } = this;
    const name = renamedName(slot.owner.name, permutation);
    if (layout.isSubject(slot.column.table)) layout.giveOwnLane(name);
    const target = layout.slot(slot.column.table, name);
    const image = { place: target.place, value: layout.numberOf(target, renamed(cell, permutation)) };
    sighting.images.set(key, image);
    return image;
  }

  private moveAllocation(owner: Owner, permutation: Permutation, moves: number[]): void {
    const { layout } = this;
    if (owner.allocation === 0 || layout.row.values[owner.allocation] === 0) return;
    const image = renamedName(owner.name, permutation);
    moves.push(owner.allocation, layout.allocation(image), 1);
    // The lowest free number of a family is above zero just when its first name is in use.
    if (image.creator === this.main || image.number !== 0) return;
    moves.push(owner.firstFree, layout.owner(image).firstFree, layout.row.values[owner.firstFree] as number);
  }

  private findFirstFree(kind: string): void {
    const { layout, main } = this;
    let number = 0;
    for (const name of main.family(kind)) {
      const { allocation } = layout.owner(name);
      if (allocation === 0 || layout.row.values[allocation] === 0) break;
      number++;
    }
    const place = layout.firstFree(main, kind);
    if (layout.row.values[place] !== number) layout.row.set(place, number);
  }
}

function destinationOf({ name }: Member, permutation: Permutation): number {
  return (permutation.get(name) ?? name).number as number;
}

function keyOf(members: readonly Member[], permutation: Permutation): string {
  const numbers = members.map((member) => destinationOf(member, permutation));
  return String.fromCharCode(...numbers);
}

/** The members in the order of `compareMembers`, with those that are equal in it together. */
function runsOf(members: readonly Member[]): Member[][] {
  const runs: Member[][] = [];
  for (const member of members.toSorted(compareMembers)) {
    const run = runs.at(-1);
    if (run !== undefined && compareMembers(run[0] as Member, member) === 0) run.push(member);
    else runs.push([member]);
  }
  return runs;
}

/** Adds to `permutation` what puts the members in order. One that is among its equals already stays. */
export function sortInto(permutation: Map<Name, Name>, members: readonly Member[]): void {
  let start = 0;
  for (const run of runsOf(members)) {
    const places = members.slice(start, start + run.length);
    const vacated = places.filter((member) => compareMembers(member, run[0] as Member) !== 0);
    start += run.length;
    if (vacated.length === 0) continue;
    const strays = run.filter((member) => !places.includes(member));
    for (const [at, { name }] of strays.entries()) permutation.set(name, (vacated[at] as Member).name);
  }
}
