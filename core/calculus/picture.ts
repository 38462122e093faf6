import type { Explanation, Story } from './story.js';

/** What a colour means. A number tells things of one kind apart, such as outcomes or transactions. */
export type Tone = 'plain' | 'faint' | 'good' | 'warning' | 'bad' | number;

/** Every string of a picture is plain text: nothing in it needs escaping. */
export interface PictureNode {
  /** For edges and groups to refer to. It is never shown. */
  readonly id: string;
  /** It may have several lines. */
  readonly label?: string;
  /** A table of one column under the label. A row too may have several lines. */
  readonly rows?: readonly string[];
  /** `box` by default. A `dot` shows no text. */
  readonly shape?: 'box' | 'heading' | 'text' | 'dot';
  readonly tone?: Tone;
  /** The nodes of one lane stand in a line. A timeline has a column for each, under this name. */
  readonly lane?: string;
  /** The number of the step that it shows. A timeline writes it before the label. */
  readonly step?: number;
}

export interface PictureEdge {
  readonly from: string;
  readonly to: string;
  /** It may have several lines. */
  readonly label?: string;
  /** `solid` by default. A `rung` has no arrowhead. */
  readonly line?: 'solid' | 'bold' | 'dashed' | 'rung';
  /** It has no say in where its nodes stand. */
  readonly isAside?: boolean;
  readonly tone?: Tone;
}

/** A frame round some nodes. In a timeline they are all in one lane. */
export interface PictureGroup {
  readonly label: string;
  readonly nodes: readonly string[];
  readonly tone?: Tone;
}

export interface Picture {
  /** Which way edges point. In a `timeline` each node stands lower than the one before it. */
  readonly layout: 'down' | 'up' | 'timeline';
  readonly nodes: readonly PictureNode[];
  readonly edges: readonly PictureEdge[];
  readonly groups?: readonly PictureGroup[];
  /** A sentence or two on how to read it. */
  readonly legend?: string;
}

/**
 * Draws one execution, which may not have ended. `explanation` is there if it is shown for breaking a
 * property. A picture with no nodes gives way to the plain timeline.
 */
export type Painter = (story: Story, explanation: Explanation | null) => Picture;
