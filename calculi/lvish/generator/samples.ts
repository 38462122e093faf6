/** A lattice with a few of its elements, as program text. So few that threads keep meeting on them. */
export interface Sample {
  readonly description: string;
  /** The first two are compatible. */
  readonly elements: readonly [string, string, string];
  /** Whether the first and the last join to top. */
  readonly canConflict?: boolean;
  /** For each element, the path of an IVar that it fills. */
  readonly paths?: readonly [string, string, string];
  readonly isCustom?: boolean;
}

/** The plainest come first, since shrinking moves that way. */
export const samples: readonly Sample[] = [
  { description: ':max', elements: ['1', '2', '0'] },
  { description: ':set', elements: ['#{:x}', '#{:y}', '#{:x :y}'] },
  { description: ':ivar', elements: ['1', '1', '2'], canConflict: true, paths: ['', '', ''] },
  {
    description: '[:pair :ivar :ivar]',
    elements: ['[1 nil]', '[nil 2]', '[3 nil]'],
    canConflict: true,
    paths: ['0', '1', '0'],
  },
  {
    description: '[:map :ivar]',
    elements: ['{:x 1}', '{:y 2}', '{:x 3}'],
    canConflict: true,
    paths: [':x', ':y', ':x'],
  },
  { description: '[:map :max]', elements: ['{:x 0}', '{:x 1}', '{:y 0}'] },
  { description: '[:custom 0 bit-or]', elements: ['1', '2', '3'], isCustom: true },
  {
    description: '[:custom 0 (fn [x y] (if (= (bit-and (bit-or x y) 5) 5) :top (bit-or x y)))]',
    elements: ['1', '2', '4'],
    canConflict: true,
    isCustom: true,
  },
];

/** No theorem covers these, but the explorer's reduction has to. */
export const lawlessSamples: readonly Sample[] = [
  { description: '[:custom nil (fn [x y] (or x y))]', elements: ['1', '2', '3'], isCustom: true },
  {
    description: '[:custom 0 (fn [x y] (if (= (+ x y) 3) 0 (max x y)))]',
    elements: ['1', '2', '4'],
    isCustom: true,
  },
  {
    description: '[:custom 0 (fn [x y] (assert (not= [x y] [2 1])) (max x y))]',
    elements: ['1', '2', '3'],
    isCustom: true,
  },
];
