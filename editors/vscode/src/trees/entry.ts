/** A row of a tree. All of its text is plain, not Markdown. */
export interface Entry {
  /** Unique in the tree, and the same after an edit, so that what is folded stays so. */
  key: string;
  label: string;
  description: string;
  tooltip?: string;
  icon?: string;
  /** The id of a theme colour, for the icon. */
  colour?: string;
  record?: number;
  /** The address of the text that has the record, if that is not the tree's file. */
  recordIn?: string;
  startsOpen: boolean;
  children: Entry[];
}

/** A longer list starts with its entries folded. */
export const MOST_ROWS_OPEN = 50;
