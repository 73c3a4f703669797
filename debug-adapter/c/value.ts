import { registerName } from '../../base/isa/registers';
import { UserError } from '../../base/support/user-error';
import { count } from '../../base/support/wording';
import type { Machine } from '../../emulator/machine/machine';
import { type CType, type Member, pointerTo } from '../../toolchain/c/types';
import { constant, inMemory, nowhere, ofBytes, type Storage, Unavailable } from './storage';

/** A value of C, which is read only when it is asked for. */
export interface Value {
  readonly type: CType;
  readonly storage: Storage;
  readonly bitOffset: number;
  /** Present for a bit field. */
  readonly bits?: number;
  /** The type of the reference through which it was reached. */
  readonly reference?: CType;
}

/** Integers and addresses are exact, and only floating point is a `number`. */
export type Scalar = bigint | number;

export const valueIn = (type: CType, storage: Storage): Value => ({ type, storage, bitOffset: 0 });

export const isScalar = ({ kind }: CType): boolean => kind === 'integer' || kind === 'float' || kind === 'pointer';

export const addressOf = ({ storage, bitOffset }: Value): number | undefined =>
  storage.address === undefined ? undefined : (storage.address + Math.floor(bitOffset / 8)) >>> 0;

/** The bytes that it lies in, as one number, and how far into them it begins. */
function surroundingsOf({ type, storage, bitOffset, bits = 8 * type.size }: Value): {
  first: number;
  bytes: number[];
  shift: bigint;
  bits: number;
  all: bigint;
} {
  const first = Math.floor(bitOffset / 8);
  const shift = bitOffset - 8 * first;
  const bytes = Array.from({ length: Math.min(Math.ceil((shift + bits) / 8), 17) }, (_, index) =>
    storage.byteAt(first + index),
  );
  return {
    first,
    bytes,
    bits,
    shift: BigInt(shift),
    all: bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
  };
}

/** An array or a function stands for its address. */
export function decayed(value: Value): Value {
  const { type } = value;
  if (type.kind !== 'array' && type.kind !== 'function') return value;
  return pointerAt({ ...value, type: type.kind === 'array' ? type.element : type });
}

export function pointerAt(value: Value): Value {
  const address = addressOf(value);
  if (address === undefined || value.bits !== undefined) {
    // One that is optimised out says so here.
    value.storage.byteAt(Math.floor(value.bitOffset / 8));
    const place =
      value.storage.register === undefined ? '' : `: it is in the register ${registerName(value.storage.register)}`;
    throw new UserError(`This value has no address${place}.`);
  }
  return made(pointerTo(value.type), BigInt(address));
}

export function scalarOf(given: Value): Scalar {
  const value = decayed(given);
  const { type } = value;
  if (!isScalar(type)) throw new UserError(`A ${type.name} is no number.`);
  const { bytes, shift, bits, all } = surroundingsOf(value);
  if (type.kind !== 'float')
    return type.kind === 'integer' && type.isSigned
      ? BigInt.asIntN(bits, all >> shift)
      : BigInt.asUintN(bits, all >> shift);
  if (type.size !== 4 && type.size !== 8) throw new UserError(`A ${type.name} cannot be shown.`);
  return new (type.size === 4 ? Float32Array : Float64Array)(Uint8Array.from(bytes).buffer)[0];
}

/** A scalar as a value of a type, converted as by a cast. */
export function made(type: CType, scalar: Scalar): Value {
  if (type.kind === 'float')
    return valueIn(
      type,
      ofBytes(new Uint8Array((type.size === 4 ? Float32Array : Float64Array).from([Number(scalar)]).buffer)),
    );
  if (!isScalar(type)) throw new UserError(`A number cannot be made a ${type.name}.`);
  if (type.kind === 'integer' && type.look === 'boolean') return valueIn(type, constant(BigInt(Number(scalar) !== 0)));
  return valueIn(
    type,
    constant(typeof scalar === 'bigint' ? scalar : BigInt(Number.isFinite(scalar) ? Math.trunc(scalar) : 0)),
  );
}

export function store(target: Value, scalar: Scalar): void {
  const { setByte } = target.storage;
  const { first, bytes, shift, bits, all } = surroundingsOf(target);
  if (!setByte) throw new UserError('This value has no place in which it could be changed.');
  if (
    typeof scalar === 'bigint' &&
    target.type.kind !== 'float' &&
    BigInt.asIntN(bits, scalar) !== scalar &&
    BigInt.asUintN(bits, scalar) !== scalar
  )
    throw new UserError(`${scalar} does not fit in ${count(bits, 'bit')}.`);
  const mask = BigInt.asUintN(bits, -1n) << shift;
  const changed = (all & ~mask) | ((surroundingsOf(made(target.type, scalar)).all << shift) & mask);
  bytes.forEach((_, index) => setByte(first + index, Number((changed >> BigInt(8 * index)) & 0xffn)));
}

export const partOf = ({ storage, bitOffset }: Value, { type, bits, bitOffset: within }: Member): Value => ({
  type,
  storage,
  bits,
  bitOffset: bitOffset + within,
});

export const elementOf = (array: Value, element: CType, index: number): Value =>
  partOf(array, { type: element, bitOffset: 8 * element.size * index });

export function pointee(pointer: Value, machine: Machine): Value {
  const { type } = decayed(pointer);
  if (type.kind !== 'pointer')
    throw new UserError(`A ${type.name} is no pointer. To read memory there, cast it, as in *(int *)0x100.`);
  return valueIn(type.target(), inMemory(Number(scalarOf(pointer)), machine));
}

/** Like `pointee`, but where the pointer cannot be had, neither can what it points at. */
export function behind(pointer: Value, machine: Machine): Value {
  try {
    return pointee(pointer, machine);
  } catch (error) {
    if (!(error instanceof Unavailable) || pointer.type.kind !== 'pointer') throw error;
    return valueIn(pointer.type.target(), nowhere(error.message));
  }
}

/** A reference stands for what it refers to. */
export const referent = (value: Value, machine: Machine): Value =>
  value.type.kind === 'pointer' && value.type.isReference
    ? { ...behind(value, machine), reference: value.type }
    : value;

/** For `sizeof` and for steps of a pointer. */
export function sizeOf(type: CType): number {
  const isKnown =
    type.kind === 'array'
      ? type.length !== undefined && sizeOf(type.element) >= 0
      : type.kind !== 'void' || type.size > 0;
  if (!isKnown) throw new UserError(`The debug information does not say how large a ${type.name} is.`);
  return type.size;
}
