import { wrongType } from '../../core/library/expect.js';
import { Handle } from '../../core/values/handle.js';
import { describeHandleKind } from '../../core/values/print.js';
import type { Address, Portable } from './portable.js';
import { Registry } from './registry.js';

/** A handle of the runtime. However often it crosses, each worker has one object for it. */
export class SharedHandle<
  Place extends Address<string> | null = Address<string> | null,
  Info extends Portable = Portable,
> extends Handle {
  /** Of the handle's own copy in shared memory, once it has crossed. */
  address = 0;

  constructor(
    readonly type: HandleType<SharedHandle>,
    /** Its mutable state. The collector keeps this address up to date. */
    public record: Place,
    /** What never changes about it. Reading this costs no decoding. */
    readonly info: Info,
  ) {
    super();
  }

  get kind(): string {
    return this.type.kind;
  }

  /** Whether only this worker has it. That holds until something is next written to shared memory. */
  get isPrivate(): boolean {
    return this.address === 0;
  }

  /** Called before the handle first crosses. A subclass that starts with private state makes its record here. */
  share(): void {}

  /** `info`, and until `share` any private state, in which the collector must see the handles. */
  parts(): readonly Portable[] {
    return [this.info];
  }
}

export const handleTypes = new Registry<HandleType<SharedHandle>>();

export abstract class HandleType<Instance extends SharedHandle> {
  readonly id: number = handleTypes.add(this);

  constructor(readonly kind: string) {}

  /** Rebuilds a handle from its `parts()`. */
  abstract revive(record: Address<string> | null, parts: readonly Portable[]): Instance;

  is(value: unknown): value is Instance {
    return value instanceof SharedHandle && value.type === this;
  }

  /** Raises `error:type`, in the name of the operation `who`, for anything but a handle of this type. */
  expect(value: Parameters<typeof wrongType>[2], who: string): Instance {
    if (this.is(value)) return value;
    throw wrongType(who, describeHandleKind(this.kind), value);
  }
}

/** A handle to a record of the type called `Name`. */
export type RecordHandle<Name extends string, Info extends Portable = null> = SharedHandle<
  Address<Name>,
  Info
>;

class PlainHandleType<Place extends Address<string> | null, Info extends Portable> extends HandleType<
  SharedHandle<Place, Info>
> {
  /** Every call makes a new identity. To find a handle from its record, keep it in a `value` field. */
  create(record: Place, info: Info): SharedHandle<Place, Info> {
    return new SharedHandle(this, record, info);
  }

  revive(record: Address<string> | null, parts: readonly Portable[]): SharedHandle<Place, Info> {
    return this.create(record as Place, parts[0] as Info);
  }
}

/** A type of handle that prints as `#kind`. It is also the way to keep a record across a suspension. */
export function defineHandle<Name extends string, Info extends Portable = null>(
  kind: string,
): PlainHandleType<Address<Name>, Info> {
  return new PlainHandleType(kind);
}

export type Sealed<Contents extends Portable> = SharedHandle<null, Contents>;

const sealedType = new PlainHandleType<null, Portable>('sealed');

/** Wraps a container that will not change again, so that it crosses once and not with every holder. */
export function seal<Contents extends Portable>(contents: Contents): Sealed<Contents> {
  return new SharedHandle(sealedType, null, contents);
}
