// Decodes what `xz --format=lzma` writes from a pipe, which no browser can do itself. The format is
// Igor Pavlov's: literals and copies of earlier output, each bit of them range-coded with a
// probability that adapts to its context.
/* exported decodeLZMA */
"use strict";

/** @param {Uint8Array} input */
function decodeLZMA(input) {
  const HEADER_BYTES = 13;
  const END_MARK = 2 ** 32 - 1;
  // The first byte says how many bits of the previous byte, and of the position, make a context.
  const previousBits = input[0] % 9;
  const literalMask = (1 << Math.floor(input[0] / 9) % 5) - 1;
  const positionMask = (1 << Math.floor(input[0] / 45)) - 1;

  // The range and the code within it are unsigned, and stay fast in a typed array.
  const coder = Uint32Array.of(2 ** 32 - 1, new DataView(input.buffer).getUint32(HEADER_BYTES + 1));
  let read = HEADER_BYTES + 5;

  function refill() {
    if (coder[0] >>> 24) return;
    if (read >= input.length) throw new Error("the module is cut short");
    coder[0] <<= 8;
    coder[1] = (coder[1] << 8) | input[read++];
  }

  /** Each entry is the probability of a 0, in 2048ths. @param {number} size */
  const model = (size) => new Uint16Array(size).fill(1024);

  /** @param {Uint16Array} model @param {number} context */
  function bit(model, context) {
    refill();
    const probability = model[context];
    const bound = Math.imul(coder[0] >>> 11, probability) >>> 0;
    if (coder[1] < bound) {
      coder[0] = bound;
      model[context] += (2048 - probability) >> 5;
      return 0;
    }
    coder[0] -= bound;
    coder[1] -= bound;
    model[context] -= probability >> 5;
    return 1;
  }

  function fairBit() {
    refill();
    coder[0] >>>= 1;
    if (coder[1] < coder[0]) return 0;
    coder[1] -= coder[0];
    return 1;
  }

  /**
   * Reads a number whose bits each have those before them as their context.
   * @param {Uint16Array} model @param {number} offset @param {number} bits @param {boolean} [lowestFirst]
   */
  function tree(model, offset, bits, lowestFirst) {
    let node = 1;
    let reversed = 0;
    for (let i = 0; i < bits; i++) {
      node = 2 * node + bit(model, offset + node);
      reversed |= (node & 1) << i;
    }
    return lowestFirst ? reversed : node - (1 << bits);
  }

  function lengthReader() {
    const [choice, short, medium, long] = [2, 128, 128, 256].map(model);
    return (/** @type {number} */ position) => {
      if (!bit(choice, 0)) return 2 + tree(short, 8 * position, 3);
      return bit(choice, 1) ? 18 + tree(long, 0, 8) : 10 + tree(medium, 8 * position, 3);
    };
  }

  const [slots, nearBits, farBits] = [256, 128, 16].map(model);

  /** A slot gives a distance's size and its two highest bits. @param {number} length */
  function distance(length) {
    const slot = tree(slots, 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    let high = 2 + (slot & 1);
    if (slot < 14) return (high << bits) + tree(nearBits, (high << bits) - slot, bits, true);
    for (let i = 4; i < bits; i++) high = 2 * high + fairBit();
    return 16 * high + tree(farBits, 0, 4, true);
  }

  const literals = model((0x300 * (literalMask + 1)) << previousBits);
  let output = new Uint8Array(8 * input.length);
  let size = 0;

  /** Right after a copy, the byte that would have continued it predicts the literal. @param {number} predictor */
  function literal(predictor) {
    const offset = 0x300 * (((size & literalMask) << previousBits) + (size ? output[size - 1] >> (8 - previousBits) : 0));
    let node = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const predicted = (predictor >> shift) & 1;
      node = 2 * node + bit(literals, offset + node + (predictor < 0 ? 0 : 256 << predicted));
      if ((node & 1) !== predicted) predictor = -1;
    }
    return node;
  }

  const [isCopy, isRepeat, isOlder, isLong] = [192, 12, 36, 192].map(model);
  const [newLength, repeatLength] = [lengthReader(), lengthReader()];
  // These are the last four distances, less 1, the latest first.
  const recent = new Uint32Array(4);
  // The state remembers the last few kinds of item. Below 7, the last one was a literal.
  for (let state = 0; ; ) {
    if (size + 273 > output.length) {
      const larger = new Uint8Array(2 * output.length + 273);
      larger.set(output);
      output = larger;
    }
    const position = size & positionMask;
    const afterLiteral = state < 7;
    if (!bit(isCopy, 16 * state + position)) {
      output[size] = literal(afterLiteral ? -1 : output[size - recent[0] - 1]);
      size++;
      state = state < 10 ? Math.max(0, state - 3) : state - 6;
      continue;
    }

    let length = 1;
    if (bit(isRepeat, state)) {
      let age = 0;
      while (age < 3 && bit(isOlder, 3 * state + age)) age++;
      const chosen = recent[age];
      recent.copyWithin(1, 0, age)[0] = chosen;
      if (age > 0 || bit(isLong, 16 * state + position)) length = repeatLength(position);
      state = afterLiteral ? (length > 1 ? 8 : 9) : 11;
    } else {
      length = newLength(position);
      recent.copyWithin(1, 0)[0] = distance(length);
      if (recent[0] === END_MARK) return output.subarray(0, size);
      state = afterLiteral ? 7 : 10;
    }
    for (const back = recent[0] + 1, end = size + length; size < end; size++) output[size] = output[size - back];
  }
}
